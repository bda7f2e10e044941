"""What a preview does in its child process. No Django here."""

from pathlib import Path
from typing import Any

import mne
import numpy as np

from sylvian.io.dataset import open_group
from sylvian.io.events import epoch_names, read_events, trigger_channel
from sylvian.io.excerpts import Excerpt, Trace
from sylvian.io.formats import get_format, parse_options
from sylvian.io.grouping import FileGroup
from sylvian.io.inputs import BRAIN_TYPES, Contents, Input, InputFile
from sylvian.io.options import KitOptions
from sylvian.io.recordings import describe_recording, read_recording
from sylvian.io.sidecars import Recording

SECONDS = 4.0
LEAD = 1.0  # seconds before the first event
DATA_CHANNELS = 5
COLUMNS = 400  # each keeps its lowest and highest sample, so that no pulse is lost
_UNITS = {
    "mag": ("fT", 1e15),
    "grad": ("fT/cm", 1e13),
    **dict.fromkeys(("eeg", "ecog", "seeg", "dbs", "eog", "ecg", "emg"), ("µV", 1e6)),
}


def take_excerpt(folder: str, group: dict[str, Any], options: dict[str, Any]) -> str:
    """An `Excerpt` as JSON."""
    source = _opened(Path(folder), FileGroup.model_validate(group), options)
    contents = source.contents
    if not contents.has_signals:
        return Excerpt(contents=contents).model_dump_json()
    data = read_recording(source)
    shown = _channels_to_show(data, parse_options(source.format, source.options))
    picks = [data.ch_names.index(each.name) for each in shown]
    with mne.use_log_level("error"):
        if isinstance(data, mne.BaseEpochs):
            times, samples = data.times, data.get_data(picks, item=[0])[0]
            events = [(0.0, epoch_names(data)[0])] if times[0] <= 0 <= times[-1] else []
        else:
            times, samples, events = _around_first_event(data, source, picks)
    traces = [
        _filled(trace, times, row * _UNITS.get(contents.channels[trace.name], ("", 1))[1])
        if trace.role == "data"
        else _filled(trace, times, row)
        for trace, row in zip(shown, samples, strict=True)
    ]
    span = (float(times[0]), float(times[-1]))
    return Excerpt(contents=contents, traces=traces, span=span, events=events).model_dump_json()


def _opened(folder: Path, group: FileGroup, options: dict[str, Any]) -> Input:
    """Without checksums where that reads the same, since they take long and decide nothing."""
    if group.tentative or not get_format(group.format).reader:
        return open_group(folder, group, options)
    paths = sorted(group.files, key=lambda path: path != group.main)
    source = Input(
        format=group.format,
        folder=folder,
        files=[InputFile(path=path, role=group.files[path], sha256="", size=0) for path in paths],
        contents=Contents(kind="recording"),
        options=options,
        empty_room=group.empty_room,
    )
    return source.model_copy(update={"contents": describe_recording(source)})


def _around_first_event(
    raw: mne.io.BaseRaw, source: Input, picks: list[int]
) -> tuple[np.ndarray, np.ndarray, list[tuple[float, str]]]:
    found, sfreq = read_events(raw, source), raw.info["sfreq"]
    first = int(found.samples[0]) if found.names else 0
    length = max(round(SECONDS * sfreq), 2)
    start = max(min(first - round(LEAD * sfreq), raw.n_times - length), 0)
    stop = min(start + length, raw.n_times)
    events = [
        (float(sample / sfreq), name)
        for sample, name in zip(found.samples, found.names, strict=True)
        if start <= sample < stop
    ]
    return np.arange(start, stop) / sfreq, raw.get_data(picks, start, stop), events


def _channels_to_show(data: Recording, options: Any) -> list[Trace]:
    """Without their samples."""
    kinds = dict(zip(data.ch_names, data.get_channel_types(), strict=True))
    shown: dict[str, Trace] = {}

    def show(name: str, role: Any, unit: str = "", threshold: float | None = None) -> None:
        trace = Trace(name=name, role=role, unit=unit, times=[], values=[], threshold=threshold)
        shown[name] = trace

    good = [n for n, kind in kinds.items() if kind in BRAIN_TYPES and n not in data.info["bads"]]
    pool = good or [name for name, kind in kinds.items() if kind != "stim"]
    for index in np.linspace(0, len(pool) - 1, min(DATA_CHANNELS, len(pool))).round():
        show(pool[int(index)], "data", _UNITS.get(kinds[pool[int(index)]], ("", 1))[0])
    if isinstance(data, mne.io.BaseRaw):
        if isinstance(options, KitOptions):
            for index in data._raw_extras[0]["stim"]:  # where MNE keeps what `>` and `<` came to
                show(data.ch_names[index], "line", "V", options.stimthresh)
        if name := trigger_channel(data, getattr(options, "stim_channel", None), []):
            show(name, "trigger")
    return list(shown.values())


def _filled(trace: Trace, times: np.ndarray, samples: np.ndarray) -> Trace:
    kept = np.arange(len(samples))
    if len(samples) > 2 * COLUMNS:
        finite = np.nan_to_num(samples)
        extremes = [
            column[[finite[column].argmin(), finite[column].argmax()]]
            for column in np.array_split(kept, COLUMNS)
        ]
        if trace.role == "trigger":  # drawn as steps, which must start where they do
            extremes.append(np.flatnonzero(np.diff(finite))[: 2 * COLUMNS] + 1)
        kept = np.unique(np.concatenate([kept[[0, -1]], *extremes]))
    digits = ".17g" if trace.role == "trigger" else ".6g"
    values = [float(f"{each:{digits}}") if np.isfinite(each) else None for each in samples[kept]]
    return trace.model_copy(update={"times": times[kept].round(6).tolist(), "values": values})
