"""Measuring a recording and writing its store."""

import json
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from warnings import catch_warnings

import mne
import numpy as np

from sylvian.errors import InputError, list_names
from sylvian.io.inputs import Input
from sylvian.io.marks import Marks, Span, join_spans
from sylvian.io.recordings import read_recording
from sylvian.quality import store
from sylvian.quality.amplitudes import median_of_known
from sylvian.quality.groups import AUXILIARY, TITLES, group_channels, unit_of
from sylvian.quality.layout import make_layout
from sylvian.quality.movement import landmarks_in_helmet, measure_movement
from sylvian.quality.pyramid import Pyramid, PyramidWriter
from sylvian.quality.report import Channel, Group, Report, Summary
from sylvian.quality.signals import Signals
from sylvian.quality.spectrum import line_noise
from sylvian.quality.suggestions import SHORTEST, suggest_channels
from sylvian.quality.survey import Survey, survey_signals

MAX_EVENTS = 50_000
_HIGHEST_FREQUENCY = 1000
_TINY_STORE, _SMALL_STORE = 2_000_000, 20_000_000  # bytes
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
    ends = zip(members, accumulate(map(len, members.values())), strict=True)
    rows = {key: slice(end - len(members[key]), end) for key, end in ends}
    pyramid = _plan_pyramid(source, signals, room)
    folder.mkdir(parents=True, exist_ok=True)
    with mne.use_log_level("error"), catch_warnings(action="ignore"):
        survey = survey_signals(signals, [*rows.values()], PyramidWriter(folder, pyramid), progress)
        report = _report(
            source, signals, survey, rows, pyramid, _write_timeline(source, signals, folder)
        )
    spectrum = np.vstack([survey.spectrum.frequencies, survey.spectrum.power])
    np.save(folder / store.SPECTRUM, spectrum[:, spectrum[0] <= _HIGHEST_FREQUENCY])
    (folder / store.REPORT).write_text(report.model_dump_json(), encoding="utf-8")
    return report


def _report(
    source: Input,
    signals: Signals,
    survey: Survey,
    rows: dict[str, slice],
    pyramid: Pyramid,
    notes: list[str],
) -> Report:
    info, n_samples = signals.data.info, signals.n_samples
    names = [info.ch_names[index] for index in signals.order]
    brain = [picks for key, picks in rows.items() if key not in AUXILIARY]
    duration = n_samples / signals.sfreq
    if brain and duration < SHORTEST:
        notes = [
            *notes,
            f"It lasts under {SHORTEST:g} s, too short to tell weak or noisy channels.",
        ]
    if survey.missing.any():
        holed = list_names(np.array(names)[survey.missing > 0], 5)
        notes = [
            *notes,
            f"Some samples of {holed} are not numbers. Mark them bad, or analyses will stop.",
        ]
    suggestions = [
        found
        for picks in brain
        for found in suggest_channels(names, picks, survey.amplitudes, survey.missing, duration)
    ]
    meg = next((rows[key] for key in ("mag", "axial", "grad") if key in rows), None)
    movement = (
        measure_movement(source, signals, survey.track, survey.spectrum, meg) if meg else None
    )
    spans = [
        Span(onset=start, duration=end - start)
        for start, end, _ in signals.bad_spans()
        if end > start
    ]
    summary = Summary(
        duration=duration,
        n_epochs=signals.n_epochs,
        suggested=[suggestion.channel for suggestion in suggestions],
        bad_spans=join_spans(spans),
        line_noise=line_noise(survey.spectrum, brain),
        movement=movement.largest if movement else None,
        landmarks=landmarks_in_helmet(info) if meg else [],
    )
    segments = survey.starts / n_samples, survey.length / n_samples
    groups = [
        Group(
            key=key,
            title=TITLES[key],
            of_brain=key not in AUXILIARY,
            first=picks.start,
            count=picks.stop - picks.start,
            layout=None if key in AUXILIARY else make_layout(info, key, signals.order[picks]),
            activity=survey.amplitudes.activity(index, *segments),
        )
        for index, (key, picks) in enumerate(rows.items())
    ]
    return Report(
        summary=summary,
        sfreq=signals.sfreq,
        n_samples=n_samples,
        epoch_samples=signals.unbroken if signals.n_epochs else 0,
        pyramid=pyramid,
        groups=groups,
        channels=_describe_channels(signals, survey, brain),
        suggestions=suggestions,
        movement=movement,
        segment_samples=survey.length,
        n_segments=len(survey.starts),
        notes=notes,
    )


def _plan_pyramid(source: Input, signals: Signals, room: float) -> Pyramid:
    """As much detail as leaves the store well under the size of a large recording."""
    n_samples = signals.n_samples
    pyramid = Pyramid.of(len(signals.order), n_samples)
    size, of_files = pyramid.bytes_needed(n_samples), sum(file.size for file in source.files)
    if signals.n_epochs or size < _TINY_STORE:
        pyramid = replace(pyramid, depth=2)  # a step between epochs must not flatten its block
    elif signals.sfreq >= 1000 and size > max(_SMALL_STORE, 0.4 * of_files):
        pyramid = Pyramid.of(len(signals.order), n_samples, finest=4)
    if (needed := pyramid.bytes_needed(n_samples)) > room:
        raise InputError(
            f"The traces of {source.name} need {needed / 1e6:,.0f} MB, and the disk has "
            f"{room / 1e6:,.0f} MB to spare. Free some space, then try again."
        )
    return pyramid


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
    (folder / store.TIMELINE).write_text(
        json.dumps(timeline, separators=(",", ":")), encoding="utf-8"
    )
    cut = f"The traces show only the first {MAX_EVENTS:,} of {len(names):,} events."
    return [cut] * (len(names) > MAX_EVENTS)


def _describe_channels(signals: Signals, survey: Survey, brain: list[slice]) -> list[Channel]:
    info = signals.data.info
    kinds = np.array(info.get_channel_types())[signals.order]
    usual = median_of_known(survey.amplitudes.deviation) * _DEVIATIONS_A_ROW
    # Triggers, speech and blinks are rare and large, so such a channel's whole range counts too.
    scales = np.where(
        (usual > 0) & (kinds != "stim"),
        np.clip(survey.extents, usual, 4 * usual),
        2 * survey.extents,
    )
    for picks in brain:
        live = usual[picks][usual[picks] > 0]
        scales[picks] = np.median(live) if len(live) else 0
    centres = np.nan_to_num(median_of_known(survey.amplitudes.level))
    channels = []
    for index, kind, centre, scale in zip(signals.order, kinds, centres, scales, strict=True):
        unit, factor = unit_of(info["chs"][index], kind)
        scale = scale if scale > 0 else 1 / factor
        name = info.ch_names[index]
        channels.append(Channel(name=name, unit=unit, factor=factor, centre=centre, scale=scale))
    return channels
