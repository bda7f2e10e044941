"""Which channels can be compared with each other, and the units in which people read them."""

from typing import Any

import mne
from mne.io.constants import FIFF

from sylvian.io.inputs import BRAIN_TYPES
from sylvian.sources.coils import COIL_TYPE_BITS

TITLES = {
    "axial": "Axial gradiometers",
    "mag": "Magnetometers",
    "grad": "Planar gradiometers",
    "eeg": "EEG",
    "ecog": "ECoG",
    "seeg": "sEEG",
    "dbs": "Deep-brain contacts",
    "ref_meg": "MEG references",
    "other": "Other channels",
}
AUXILIARY = ("ref_meg", "other")

# MNE calls every sensor in tesla `mag`, the gradiometers of KIT, CTF and 4D included.
_GRADIOMETER_COILS = {
    value for name, value in FIFF.items() if name.startswith("FIFFV_COIL_") and "GRAD" in name
}
_UNITS = {FIFF.FIFF_UNIT_T: ("fT", 1e15), FIFF.FIFF_UNIT_T_M: ("fT/cm", 1e13)}


def group_channels(info: mne.Info) -> dict[str, list[int]]:
    """Each group that the recording has, with its channels' places in the file."""
    groups: dict[str, list[int]] = {key: [] for key in TITLES}
    for index, kind in enumerate(info.get_channel_types()):
        key = kind if kind in (*BRAIN_TYPES, "ref_meg") else "other"
        coil = int(info["chs"][index]["coil_type"]) & COIL_TYPE_BITS
        groups["axial" if key == "mag" and coil in _GRADIOMETER_COILS else key].append(index)
    return {key: picks for key, picks in groups.items() if picks}


def unit_of(channel: dict[str, Any], kind: str) -> tuple[str, float]:
    """The unit to show, and the factor from SI to it."""
    if kind in ("eeg", "ecog", "seeg", "dbs", "eog", "ecg", "emg"):
        return "µV", 1e6
    if channel["unit"] == FIFF.FIFF_UNIT_V and kind != "stim":
        return "V", 1.0
    return _UNITS.get(channel["unit"], ("", 1.0))
