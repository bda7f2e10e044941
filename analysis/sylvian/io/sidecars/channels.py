"""The types, status and units of channels."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sylvian.cleaning.channels import match_channel
from sylvian.errors import InputError, list_names
from sylvian.io import names
from sylvian.io.attachments.electrodes import read_electrodes
from sylvian.io.attachments.rows import texts
from sylvian.io.inputs import INTRACRANIAL
from sylvian.io.readers import Files
from sylvian.io.tables import read_table

if TYPE_CHECKING:
    from sylvian.io.sidecars import Recording

_CHANNEL_TYPES = {
    **{kind: kind for kind in ("eeg", *INTRACRANIAL, "eog", "ecg", "emg", "resp", "gsr")},
    **dict.fromkeys(("heog", "veog"), "eog"),
    **dict.fromkeys(("misc", "audio", "other", "pd", "eyegaze", "pupil", "ppg", "temp"), "misc"),
    **dict.fromkeys(("adc", "dac", "sysclock"), "misc"),
    "trig": "stim",
}
_VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "µV": 1e-6, "μV": 1e-6, "microV": 1e-6, "nV": 1e-9}


def apply_channels(
    data: "Recording", path: Path, warnings: list[str]
) -> tuple[set[str], dict[str, float]]:
    """Returns the channels whose type the table states, and each stated unit in volts."""
    table = read_table(path, required=["name"], known=["type", "units", "status"])
    warnings += table.warnings
    current = dict(zip(data.ch_names, data.get_channel_types(), strict=True))
    listed, kinds, states, units = (
        texts(table, key) for key in ("name", "type", "status", "units")
    )
    types, volts, unknown = {}, {}, []
    for row, written in listed.items():
        name = written if written in current else match_channel(written, current)
        status, kind = states[row].casefold(), _CHANNEL_TYPES.get(kinds[row].casefold())
        if status not in ("", "good", "bad"):
            raise table.error(row, "status", f"{states[row]!r} is not good, bad or n/a.")
        if name is None:
            unknown.append(written + (" (marked bad)" if status == "bad" else ""))
            continue
        if status == "bad" and name not in data.info["bads"]:
            data.info["bads"].append(name)
        # BIDS has no word for many of MNE's auxiliary types, and a MEG coil stays one.
        if kind and current[name] not in ("mag", "grad", "ref_meg"):
            types[name] = kind
        if units[row] in _VOLTS and types.get(name, current[name]) != "stim":
            volts[name] = _VOLTS[units[row]]
    if len(unknown) == len(listed) > 0:
        raise InputError(
            f"{table.name} names none of the recording's channels ({list_names(data.ch_names, 4)})."
            " Correct its name column."
        )
    if unknown:
        warnings.append(
            f"{table.name} lists channels that it does not have: {list_names(unknown)}."
        )
    changed = {name: kind for name, kind in types.items() if kind != current[name]}
    data.set_channel_types(changed, on_unit_change="ignore")
    return set(types), volts


def type_intracranial(
    data: "Recording",
    files: Files,
    metadata: Mapping[str, Any],
    typed: set[str],
    warnings: list[str],
) -> None:
    """Most formats call every electrode EEG. `typed` are those that a channels table settled."""
    current = dict(zip(data.ch_names, data.get_channel_types(), strict=True))
    undecided = [name for name, kind in current.items() if kind == "eeg" and name not in typed]
    if not undecided:
        return
    types = {}
    for path in files.of("electrodes"):
        with suppress(InputError):  # reported when its positions are applied
            for name, kind in read_electrodes(path).contact_types.items():
                if (channel := match_channel(name, current)) in undecided:
                    types[channel] = kind
    main = files.main.as_posix()
    in_ieeg = names.in_bids_layout(main) and names.folders(main)[-1] == "ieeg"
    # A FIF file that has intracranial channels can tell them from those on the scalp.
    knows = ".fif" in names.suffix(main) and any(kind in INTRACRANIAL for kind in current.values())
    rest = [name for name in undecided if name not in types]
    if rest and not knows and (in_ieeg or names.plain_stem(main).lower().endswith("_ieeg")):
        counted = [kind for kind in ("ECOG", "SEEG") if metadata.get(f"{kind}ChannelCount")]
        kind = "seeg" if counted == ["SEEG"] else "ecog"
        types |= dict.fromkeys(rest, kind)
        if len(counted) != 1:
            warnings.append(
                f"It is named as iEEG, so channels of no stated type are taken as ECoG: "
                f"{list_names(rest, 4)}. A channels.tsv or the reader options can set their types."
            )
    data.set_channel_types(types, on_unit_change="ignore")
