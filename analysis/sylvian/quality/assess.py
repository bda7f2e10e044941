"""One pass over a recording that measures it and writes its store."""

import json
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path
from warnings import catch_warnings

import mne
import numpy as np
from numpy.typing import NDArray

from sylvian.errors import InputError, list_names
from sylvian.io.inputs import Input
from sylvian.io.marks import Marks, Span, join_spans
from sylvian.io.recordings import read_recording
from sylvian.quality import pyramid, store
from sylvian.quality.amplitudes import Amplitudes, median_of_known
from sylvian.quality.groups import AUXILIARY, TITLES, group_channels, unit_of
from sylvian.quality.layout import make_layout
from sylvian.quality.movement import HeadTrack, landmarks_in_helmet, measure_movement
from sylvian.quality.report import Channel, Group, Report, Summary
from sylvian.quality.signals import Segments, Signals
from sylvian.quality.spectrum import SEGMENT_SECONDS, Welch, line_noise
from sylvian.quality.suggestions import suggest_channels

MAX_EVENTS = 50_000
_HIGHEST_FREQUENCY = 1000
_SMALL_STORE = 50_000_000  # bytes
_DEVIATIONS_A_ROW = 7


def assess(
    source: Input,
    folder: Path,
    *,
    room: float = np.inf,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Report:
    """Write the store of a recording or epochs file into `folder`, within `room` bytes."""
    data = read_recording(source.model_copy(update={"marks": Marks()}))
    members = group_channels(data.info)
    signals = Signals(data, [pick for picks in members.values() for pick in picks])
    sizes = _bin_sizes(source, signals, room)
    folder.mkdir(parents=True, exist_ok=True)
    with mne.use_log_level("error"), catch_warnings(action="ignore"):
        report = _measure(source, signals, members, sizes, folder, progress)
    (folder / store.REPORT).write_text(report.model_dump_json(), encoding="utf-8")
    return report


def _measure(
    source: Input,
    signals: Signals,
    members: dict[str, list[int]],
    sizes: list[int],
    folder: Path,
    progress: Callable[[float], None],
) -> Report:
    info, n_samples = signals.data.info, signals.n_samples
    names = [info.ch_names[index] for index in signals.order]
    ends = zip(members, accumulate(map(len, members.values())), strict=True)
    rows = {key: slice(end - len(members[key]), end) for key, end in ends}
    brain = [picks for key, picks in rows.items() if key not in AUXILIARY]

    length = min(max(round(SEGMENT_SECONDS * signals.sfreq), 2), signals.unbroken)
    starts = signals.segment_starts(length)
    segments, welch = Segments(starts, length), Welch(len(names), length, signals.sfreq)
    amplitudes = Amplitudes(
        len(starts), len(names), welch.frequencies, info["lowpass"], [*rows.values()]
    )
    traces, track = pyramid.PyramidWriter(folder, sizes), HeadTrack(signals)
    missing, done = np.zeros(len(names)), 0
    for piece in signals.pieces():
        traces.add(piece)
        track.add(piece)
        missing += np.count_nonzero(np.isnan(piece), axis=1)
        for segment in segments.of(piece):
            level = segment.mean(axis=1)
            centred = segment - level[:, None]
            amplitudes.add(level, centred, welch.add(centred))
        done += piece.shape[1]
        progress(0.95 * done / n_samples)
    traces.finish()

    spectrum = welch.spectrum()
    shown = spectrum.frequencies <= _HIGHEST_FREQUENCY
    np.save(folder / store.SPECTRUM, np.vstack([spectrum.frequencies, spectrum.power])[:, shown])
    notes = _write_timeline(source, signals, folder)
    if missing.any():
        holed = list_names(np.array(names)[missing > 0], 5)
        notes.append(
            f"Some samples of {holed} are not numbers. A trial that has one stops an analysis."
        )
    suggestions = [
        found
        for picks in brain
        for found in suggest_channels(names, picks, amplitudes, missing / n_samples)
    ]
    meg = next((rows[key] for key in ("mag", "axial", "grad") if key in rows), None)
    movement = measure_movement(source, signals, track, spectrum, meg) if meg else None
    spans = [Span(onset=a, duration=b - a) for a, b, _ in signals.bad_spans() if b > a]
    summary = Summary(
        duration=n_samples / signals.sfreq,
        n_epochs=signals.n_epochs,
        suggested=[suggestion.channel for suggestion in suggestions],
        bad_spans=join_spans(spans),
        line_noise=line_noise(spectrum, brain),
        movement=movement.largest if movement else None,
        landmarks=landmarks_in_helmet(info) if meg else [],
    )
    groups = [
        Group(
            key=key,
            title=TITLES[key],
            of_brain=key not in AUXILIARY,
            first=rows[key].start,
            count=len(picks),
            layout=None if key in AUXILIARY else make_layout(info, key, picks),
            activity=amplitudes.activity(index, starts / n_samples, length / n_samples),
        )
        for index, (key, picks) in enumerate(members.items())
    ]
    everything = range(-(-n_samples // sizes[-1]))
    low, high = pyramid.read_bins(
        folder, sizes, len(names), [*range(len(names))], sizes[-1], everything
    )
    extents = np.fmax.reduce(high, axis=1) - np.fmin.reduce(low, axis=1)
    return Report(
        summary=summary,
        sfreq=signals.sfreq,
        n_samples=n_samples,
        epoch_samples=signals.unbroken if signals.n_epochs else 0,
        bin_sizes=sizes,
        groups=groups,
        channels=_describe_channels(signals, amplitudes, extents, brain),
        suggestions=suggestions,
        movement=movement,
        segment_samples=length,
        n_segments=len(starts),
        notes=notes,
    )


def _bin_sizes(source: Input, signals: Signals, room: float) -> list[int]:
    """Every sample is kept, unless that would rival a large, fast recording of short integers."""
    shape = len(signals.order), signals.n_samples
    sizes = pyramid.bin_sizes(signals.n_samples)
    affordable = max(_SMALL_STORE, 0.4 * sum(file.size for file in source.files))
    if signals.sfreq >= 1000 and pyramid.bytes_needed(*shape, sizes) > affordable:
        sizes = pyramid.bin_sizes(signals.n_samples, finest=4)
    if (needed := pyramid.bytes_needed(*shape, sizes)) > room:
        raise InputError(
            f"The traces of {source.name} need {needed / 1e6:,.0f} MB, and the disk has "
            f"{room / 1e6:,.0f} MB to spare. Free some space, then try again."
        )
    return sizes


def _write_timeline(source: Input, signals: Signals, folder: Path) -> list[str]:
    """Returns what the reader should know about it."""
    samples, names = signals.events(source)
    kinds = {name: index for index, name in enumerate(dict.fromkeys(names[:MAX_EVENTS]))}
    timeline = {
        "event_names": list(kinds),
        "event_samples": samples[:MAX_EVENTS].tolist(),
        "event_kinds": [kinds[name] for name in names[:MAX_EVENTS]],
        "bad_spans": [
            {"onset": start, "duration": end - start, "description": text}
            for start, end, text in signals.bad_spans()
        ],
    }
    (folder / store.TIMELINE).write_text(json.dumps(timeline, separators=",:"), encoding="utf-8")
    cut = f"The traces show only the first {MAX_EVENTS:,} of {len(names):,} events."
    return [cut] * (len(names) > MAX_EVENTS)


def _describe_channels(
    signals: Signals, amplitudes: Amplitudes, extents: NDArray[np.float64], brain: list[slice]
) -> list[Channel]:
    info = signals.data.info
    kinds = np.array(info.get_channel_types())[signals.order]
    usual = median_of_known(amplitudes.deviation) * _DEVIATIONS_A_ROW
    scales = np.where((usual > 0) & (kinds != "stim"), usual, extents * 1.25)
    for picks in brain:
        if (scales[picks] > 0).any():
            scales[picks] = np.median(scales[picks][scales[picks] > 0])
    centres = np.nan_to_num(median_of_known(amplitudes.level))
    channels = []
    for index, kind, centre, scale in zip(signals.order, kinds, centres, scales, strict=True):
        unit, factor = unit_of(info["chs"][index], kind)
        scale = scale if scale > 0 else 1 / factor
        name = info.ch_names[index]
        channels.append(Channel(name=name, unit=unit, factor=factor, centre=centre, scale=scale))
    return channels
