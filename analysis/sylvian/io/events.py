"""The events of a recording, by name, from its annotations and its trigger channel."""

import re
from dataclasses import dataclass, field

import mne
import numpy as np

from sylvian.errors import InputError, list_names, suggest
from sylvian.io.formats import parse_options
from sylvian.io.inputs import Input
from sylvian.io.options import EventOptions, KitOptions

# A stimulus called "badge" or "bada" is an event, although MNE would take it for a bad span.
_MARK = re.compile(r"BAD|EDGE|(?i:bad|edge)(?![a-z])|(?i:boundary)$")
_COMBINED_CHANNELS = ("STI101", "STI 014", "STI014")
_PIECE_VALUES = 4_000_000


@dataclass(frozen=True)
class Events:
    """In order of time. `samples` index the data array: `first_samp` is already taken off."""

    samples: np.ndarray
    names: list[str]
    warnings: list[str] = field(default_factory=list)


def marks_bad_span(description: str) -> bool:
    """Whether an annotation marks bad data or a break, so that no trial may cross it."""
    return bool(_MARK.match(description))


def is_event(description: str) -> bool:
    return bool(description.strip()) and not marks_bad_span(description)


def epoch_names(epochs: mne.BaseEpochs) -> list[str]:
    names = {code: name.strip() for name, code in reversed(epochs.event_id.items())}
    return [names.get(code, str(code)) for code in epochs.events[:, 2]]


def event_lengths(raw: mne.io.BaseRaw) -> dict[tuple[int, str], int]:
    """Of the annotations, by the sample and name that `Events` gives them."""
    sfreq, marks = raw.info["sfreq"], raw.annotations
    lengths: dict[tuple[int, str], int] = {}  # in samples, so that events that meet still do
    for onset, length, name in zip(marks.onset, marks.duration, marks.description, strict=True):
        first, stop = round(onset * sfreq), round((onset + np.nan_to_num(length)) * sfreq)
        key = first - raw.first_samp, str(name).strip()
        lengths[key] = max(lengths.get(key, 0), stop - first)
    return lengths


def read_events(raw: mne.io.BaseRaw, source: Input) -> Events:
    """The events of a recording that `read_recording` returned."""
    options: EventOptions = parse_options(source.format, source.options)
    has_table = any(file.role == "events" for file in source.files)
    warnings: list[str] = []
    found = [] if options.events_from == "triggers" else _annotated(raw)
    if options.events_from == "triggers" or (
        options.events_from == "auto" and not (has_table and found)
    ):
        triggers = _triggered(raw, source.format, options, warnings)
        found += _not_repeated(triggers, found, warnings)
    distinct = sorted(set(found))
    if len(distinct) < len(found):
        warnings.append(
            f"{len(found) - len(distinct)} events repeat the name and time of another, and count "
            "once."
        )
    samples = np.array([sample for sample, _ in distinct], dtype=np.int64)
    return Events(samples, [name for _, name in distinct], warnings)


def _annotated(raw: mne.io.BaseRaw) -> list[tuple[int, str]]:
    # MNE counts onsets from sample 0 of the acquisition, with or without a measurement date.
    samples = np.round(raw.annotations.onset * raw.info["sfreq"]) - raw.first_samp
    return [
        (int(sample), str(text).strip())
        for sample, text in zip(samples, raw.annotations.description, strict=True)
        if is_event(text) and 0 <= sample < raw.n_times
    ]


def trigger_channel(raw: mne.io.BaseRaw, chosen: str | None, warnings: list[str]) -> str | None:
    kinds = dict(zip(raw.ch_names, raw.get_channel_types(), strict=True))
    channels = [name for name, kind in kinds.items() if kind == "stim"]
    if chosen is not None:
        if chosen not in kinds:
            hint = suggest(chosen, channels or raw.ch_names)
            raise InputError(f"Reader option stim_channel: there is no channel '{chosen}'. {hint}")
        return chosen
    for name in _COMBINED_CHANNELS:
        if name in channels:
            return name
    if len(channels) > 1:
        warnings.append(
            f"Triggers were read from {channels[0]}, not from {list_names(channels[1:], 4)}. The "
            "reader option stim_channel picks another."
        )
    return channels[0] if channels else None


def _triggered(
    raw: mne.io.BaseRaw, format: str, options: EventOptions, warnings: list[str]
) -> list[tuple[int, str]]:
    channel = trigger_channel(raw, options.stim_channel, warnings)
    if channel is None:
        return []
    levels = _read_levels(raw, channel)
    if options.mask:
        levels &= options.mask
    elif format in ("edf", "bdf") and channel.casefold() == "status":
        levels = _without_status_bits(levels, raw.info["sfreq"], warnings)
    if isinstance(options, KitOptions) and np.median(levels) and levels.min() < levels.max():
        warnings.append(
            f"With slope {options.slope}, trigger lines are on most of the time, so these events "
            "may be the ends of pulses. Check the reader options slope and stim."
        )
    starts = np.flatnonzero(np.diff(levels, prepend=-1))
    if len(starts) > len(levels) / 2:
        warnings.append(
            f"{channel} changes at most samples, so it holds a signal rather than trigger codes, "
            "and gives no events. Check the reader options stim_channel and mask."
        )
        return []
    lasting = np.diff(starts, append=len(levels)) >= options.shortest_event
    steps = np.flatnonzero(lasting)
    codes = levels[starts[steps]]
    # As in MNE: an event is a step up, and it starts with any brief steps that lead into it.
    rises = np.flatnonzero(np.diff(codes) > 0) + 1
    samples = starts[steps[rises]]
    for index, rise in enumerate(rises):
        step = steps[rise]
        while step - 1 > steps[rise - 1] and levels[starts[step - 1]] > codes[rise - 1]:
            step -= 1
        samples[index] = starts[step]
    if staggered := np.count_nonzero(np.diff(samples) == 1):
        warnings.append(
            f"{staggered} triggers on {channel} last one sample and lead straight into another. If "
            "the lines switch unevenly, set the reader option shortest_event to 2."
        )
    return [(int(sample), str(code)) for sample, code in zip(samples, codes[rises], strict=True)]


def _read_levels(raw: mne.io.BaseRaw, channel: str) -> np.ndarray:
    """In pieces, because some readers load every channel to return one."""
    step = max(_PIECE_VALUES // len(raw.ch_names), 1)
    pieces = (
        raw.get_data([raw.ch_names.index(channel)], start, start + step, verbose="error")[0]
        for start in range(0, raw.n_times, step)
    )
    values = np.nan_to_num(np.concatenate(list(pieces)), copy=False)
    if np.abs(values).max() < 0.1:  # codes that an EEG format stored as microvolts
        values *= 1e6
    levels = np.rint(values, out=values).astype(np.int64)
    levels[levels < 0] &= 0xFFFF  # Neuromag stores its sixteenth line as a sign
    return levels


def _without_status_bits(levels: np.ndarray, sfreq: float, warnings: list[str]) -> np.ndarray:
    """BioSemi has sixteen trigger lines. The next bit rises whenever saving starts."""
    if len(resumed := np.flatnonzero(np.diff(levels >> 16 & 1) > 0) + 1):
        times = list_names((f"{sample / sfreq:g}" for sample in resumed), 6)
        warnings.append(
            f"Status says that saving was paused and resumed at {times} s. If a trial crosses "
            "such a moment, mark it as a bad span."
        )
    levels = levels & 0xFFFF
    if (rest := int(np.median(levels))) > 255:
        warnings.append(
            f"Status rests at {rest}, which is part of each trigger code. The reader option mask "
            "can remove it: 255 keeps the lowest eight lines."
        )
    return levels


def _not_repeated(
    triggers: list[tuple[int, str]], annotated: list[tuple[int, str]], warnings: list[str]
) -> list[tuple[int, str]]:
    """Drop each code that the annotations already stand for, by name or mostly by time."""
    taken = {sample + shift for sample, _ in annotated for shift in (-1, 0, 1)}
    named = {name for _, name in annotated}
    coincide: dict[str, list[bool]] = {}
    for sample, code in triggers:
        coincide.setdefault(code, []).append(sample in taken)
    repeated = {code for code, hits in coincide.items() if code in named or np.mean(hits) > 0.5}
    if partly := sorted(code for code in repeated if not all(coincide[code])):
        warnings.append(
            f"The annotations stand for the triggers {list_names(partly)}, but differ from them "
            "in time or number. The annotations are used; the reader option events_from can "
            "choose the triggers."
        )
    return [(sample, code) for sample, code in triggers if code not in repeated]
