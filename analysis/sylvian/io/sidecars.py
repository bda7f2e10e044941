"""Apply a recording's BIDS sidecars: channels, events, electrodes and metadata."""

import json
import re
from pathlib import Path
from typing import Any, TypeAlias

import mne
import numpy as np
import pandas as pd

from sylvian.errors import InputError, list_names, suggest
from sylvian.io.events import is_event
from sylvian.io.readers import Files
from sylvian.io.table_layout import column_name, without_unit
from sylvian.io.tables import Table, read_table
from sylvian.io.text import read_text

MAX_JSON_BYTES = 10_000_000
_CHANNEL_TYPES = {
    **{kind: kind for kind in ("eeg", "ecog", "seeg", "dbs", "eog", "ecg", "emg", "resp", "gsr")},
    **dict.fromkeys(("heog", "veog"), "eog"),
    **dict.fromkeys(("misc", "audio", "other", "pd", "eyegaze", "pupil", "ppg", "temp"), "misc"),
    "trig": "stim",
}
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_NOSE_ALONG_X = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
_HEAD_FRAMES = {
    **dict.fromkeys(("CapTrak", "ElektaNeuromag", "NeuromagElektaMEGIN"), np.eye(3)),
    **dict.fromkeys(("CTF", "EEGLAB", "EEGLAB-HJ", "KitYokogawa", "4DBti"), _NOSE_ALONG_X),
}

Recording: TypeAlias = mne.io.BaseRaw | mne.BaseEpochs


def apply_sidecars(data: Recording, files: Files, options: Any, warnings: list[str]) -> None:
    if path := _only(files, "channels"):
        _apply_channels(data, read_table(path, required=["name"]), warnings)
    if path := _only(files, "events"):
        if isinstance(data, mne.BaseEpochs):
            warnings.append(f"{path.name} is not used: epochs carry their own event names.")
        else:
            _apply_events(data, read_table(path, required=["onset"]), options, warnings)
    _apply_metadata(data, files.of("metadata"), warnings)
    _apply_electrodes(data, files)


def _only(files: Files, role: str) -> Path | None:
    paths = files.of(role)
    if len(paths) > 1:
        listed = list_names(path.name for path in paths)
        raise InputError(f"Several {role} tables apply to {files.main.name}: {listed}. Keep one.")
    return paths[0] if paths else None


def _filled(text: str) -> str:
    return "" if text.casefold() == "n/a" else text


def _texts(table: Table, column: str) -> pd.Series:
    if column not in table:
        return pd.Series("", table.cells.index, dtype=object)
    return table.labels(column, _filled).astype(object)


def _channel_names(data: Recording, table: Table) -> pd.Series:
    """Each row's channel as the recording spells it, or None."""
    loose = {re.sub(r"\s", "", name).casefold(): name for name in data.ch_names}
    found = [
        name if name in data.ch_names else loose.get(re.sub(r"\s", "", name).casefold())
        for name in _texts(table, "name")
    ]
    return pd.Series(found, table.cells.index, dtype=object)


def _apply_channels(data: Recording, table: Table, warnings: list[str]) -> None:
    warnings += table.warnings
    current = dict(zip(data.ch_names, data.get_channel_types(), strict=True))
    listed, kinds, states = (_texts(table, column) for column in ("name", "type", "status"))
    types, unknown = {}, []
    for row, name in _channel_names(data, table).items():
        status, kind = states[row].casefold(), _CHANNEL_TYPES.get(kinds[row].casefold())
        if status not in ("", "good", "bad"):
            raise table.error(row, "status", f"{states[row]!r} is not good, bad or n/a.")
        if name is None:
            unknown.append(listed[row] + (" (marked bad)" if status == "bad" else ""))
            continue
        if status == "bad" and name not in data.info["bads"]:
            data.info["bads"].append(name)
        # BIDS has no word for many of MNE's auxiliary types, and a MEG coil stays one.
        if kind and kind != current[name] and current[name] not in ("mag", "grad", "ref_meg"):
            types[name] = kind
    if len(unknown) == len(listed) > 0:
        raise InputError(
            f"{table.name} names none of the recording's channels ({list_names(data.ch_names, 4)})."
            " Correct its name column."
        )
    if unknown:
        warnings.append(
            f"{table.name} lists channels that it does not have: {list_names(unknown)}."
        )
    data.set_channel_types(types, on_unit_change="ignore")


def _apply_events(raw: mne.io.BaseRaw, table: Table, options: Any, warnings: list[str]) -> None:
    """The table replaces the file's own events. The file's marks of bad spans stay."""
    warnings += table.warnings
    onsets, names = table.seconds("onset"), _event_names(table, options, warnings)
    timed = any(without_unit(column) == "duration" for column in table.cells)
    durations = table.seconds("duration").fillna(0) if timed else onsets * 0
    if (durations < 0).any():
        raise table.error((durations < 0).idxmax(), "duration", "a duration cannot be negative.")
    usable = onsets.notna() & (names != "")
    if not usable.all():
        warnings.append(
            f"{table.name}: {(~usable).sum()} rows with no onset or no name are left out, first "
            f"row {usable.idxmin()}."
        )
    samples = (onsets * raw.info["sfreq"]).round()
    outside = usable & names.map(is_event).astype(bool) & ~samples.between(0, raw.n_times - 1)
    if outside.any():
        warnings.append(
            f"{table.name}: {outside.sum()} events lie outside the recording's "
            f"{raw.times[-1]:.1f} s and are left out, first row {outside.idxmax()}. Onsets are "
            "seconds from the first sample."
        )
    kept = usable & ~outside
    annotations = raw.annotations
    annotations.delete(np.flatnonzero([is_event(text) for text in annotations.description]))
    annotations.append(
        onsets[kept].to_numpy() + raw.first_time, durations[kept].to_numpy(), list(names[kept])
    )


def _event_names(table: Table, options: Any, warnings: list[str]) -> pd.Series:
    if chosen := getattr(options, "event_column", None):
        columns = [column_name(part) for part in chosen.split("/")]
        for column in columns:
            if column not in table:
                hint = suggest(column, table.cells.columns)
                raise InputError(f"{table.name} has no column '{column}'. {hint}")
        cells = zip(*(_texts(table, column).map(_code) for column in columns), strict=True)
        return pd.Series(["/".join(filter(None, row)) for row in cells], table.cells.index, object)
    if "trial_type" not in table and "value" not in table:
        return pd.Series("event", table.cells.index, dtype=object)
    types, values = _texts(table, "trial_type"), _texts(table, "value").map(_code)
    counts = values[values != ""].groupby(types).nunique()
    if mixed := [name for name, count in counts.items() if name and count > 1]:
        warnings.append(
            f"{table.name}: the trial_type {list_names(mixed, 4)} has several values, which count "
            "as one event. To tell them apart, set the reader option event_column to "
            "trial_type/value."
        )
    return types.where(types != "", values)


def _code(text: str) -> str:
    return re.sub(r"^(\d+)\.0$", r"\1", text)


def _read_json(path: Path) -> dict[str, Any]:
    try:
        values = json.loads(read_text(path, MAX_JSON_BYTES, "a JSON sidecar"))
    except json.JSONDecodeError as error:
        raise InputError(f"{path.name}, line {error.lineno}: not JSON ({error.msg}).") from None
    if not isinstance(values, dict):
        raise InputError(f"{path.name} must hold a JSON object of keys and values.")
    return values


def _apply_metadata(data: Recording, paths: list[Path], warnings: list[str]) -> None:
    values = {key: value for path in paths for key, value in _read_json(path).items()}
    line, rate = values.get("PowerLineFrequency"), values.get("SamplingFrequency")
    if isinstance(line, int | float):
        data.info["line_freq"] = float(line)
    if isinstance(rate, int | float) and not np.isclose(rate, data.info["sfreq"], rtol=1e-3):
        warnings.append(
            f"Its sidecar gives a sampling rate of {rate:g} Hz, but the file says "
            f"{data.info['sfreq']:g} Hz, which is used."
        )


def _apply_electrodes(data: Recording, files: Files) -> None:
    """Place scalp electrodes that are given in a head frame. MEG keeps its own digitization."""
    if "eeg" not in data or "meg" in data:
        return
    systems = {_space(path): path for path in files.of("coordinates")}
    for path in files.of("electrodes"):
        system = _read_json(systems[_space(path)]) if _space(path) in systems else {}
        rotation = _HEAD_FRAMES.get(str(system.get("EEGCoordinateSystem")))
        scale = _METRES.get(str(system.get("EEGCoordinateUnits")))
        if rotation is None or scale is None:
            continue
        table = read_table(path, required=["name", "x", "y", "z"])
        points = np.column_stack([table.numbers(axis) for axis in "xyz"]) @ rotation * scale
        positions = {
            name: point
            for name, point in zip(_channel_names(data, table), points, strict=True)
            if name is not None and np.isfinite(point).all()
        }
        if positions:
            montage = mne.channels.make_dig_montage(positions, coord_frame="head")
            data.set_montage(montage, on_missing="ignore")
            return


def _space(path: Path) -> str:
    return "".join(re.findall(r"space-[^_]+", path.name))
