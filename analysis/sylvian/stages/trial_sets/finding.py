"""Finds a subject's trial sets, from events or from the sound."""

import logging
from dataclasses import dataclass, replace
from itertools import pairwise

import mne
import numpy as np

from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError, counted
from sylvian.io.events import event_lengths, read_events
from sylvian.io.inputs import Input
from sylvian.io.recordings import read_recording
from sylvian.stages.audio_channel import read_sound
from sylvian.stages.trial_sets.sets import TrialSet, is_rest, save_trial_sets

logger = logging.getLogger(__name__)

_MARKER = 0.25  # s. An event this short is a trigger's pulse, and says nothing of what follows
_SPOKEN = 1.0  # s. An event of no condition that lasts this long may be speech too
_ROUNDING = 0.01  # s by which events may overlap, as their times were written
_EARLY = 0.5  # s by which speech may come before its cue


@dataclass(frozen=True)
class _Stretch:
    onset: float
    end: float
    conditions: tuple[str, ...]  # none for speech that is not analysed
    is_assumed: bool = False  # its end


def run(
    context: StepContext,
    *,
    events: list[dict[str, list[str]]],
    channels: list[str] | None,
    duration: float,
    rest: float,
) -> None:
    """`events` and the audio `channels` have one entry per recording."""
    notes = Notes(facts={"assumed": 0})
    sets: list[TrialSet] = []
    for index, (source, wanted) in enumerate(zip(context.inputs, events, strict=True)):
        raw = read_recording(source)
        assert isinstance(raw, mne.io.BaseRaw)
        stretches = _of_events(raw, source, wanted, duration)
        if channels:
            stretches = _of_speech(raw, source, channels[index], stretches, wanted, notes)
        _refuse_overlap(stretches, source)
        quiet_from = 0.0
        for each in stretches:
            rest_start = min(max(quiet_from, each.onset - rest), each.onset)
            number = sets[-1].number + 1 if sets else 1
            for condition in each.conditions:
                sets.append(TrialSet(number, condition, index, each.onset, each.end, rest_start))
                notes.facts["assumed"] += each.is_assumed
                place = {"trial_set": number, "recording": source.name, "onset": each.onset}
                lengths = {"duration": each.end - each.onset, "rest": each.onset - rest_start}
                notes.rows.append({"condition": condition} | place | lengths)
            quiet_from = max(quiet_from, each.end)
    for name in dict.fromkeys(name for wanted in events for name in wanted):
        if not any(each.condition == name for each in sets):
            raise InputError(f"No speech follows any event of {name}. Check the audio channel.")
    save_trial_sets(sets, context.out)
    notes.save(context.out)
    logger.info("%s.", counted(len(sets), "trial set"))


def _of_events(
    raw: mne.io.BaseRaw, source: Input, wanted: dict[str, list[str]], duration: float
) -> list[_Stretch]:
    """In order of time. An event with no duration ends at the next trial set, if not before."""
    sfreq, lengths = raw.info["sfreq"], event_lengths(raw)
    events = read_events(raw, source)
    found: dict[tuple[int, bool], tuple[list[str], int]] = {}  # by sample, and if analysed
    for sample, name in zip(events.samples.tolist(), events.names, strict=True):
        own = [condition for condition, names in wanted.items() if name in names]
        length = lengths.get((sample, name), 0)
        if own:
            earlier, longest = found.get((sample, True), ([], 0))
            found[sample, True] = list(dict.fromkeys(earlier + own)), max(longest, length)
        elif length >= _SPOKEN * sfreq and not is_rest(name):
            found[sample, False] = [], max(found.get((sample, False), ([], 0))[1], length)

    last = raw.n_times / sfreq
    onsets = np.array([*sorted(sample / sfreq for sample, _ in found), last])
    stretches = []
    for (sample, _), (conditions, length) in sorted(found.items()):
        onset, is_assumed = sample / sfreq, length < _MARKER * sfreq
        following = float(onsets[np.searchsorted(onsets, onset, "right")])
        end = min(onset + duration if is_assumed else (sample + length) / sfreq, last)
        if is_assumed or 0 < end - following < _ROUNDING + 1 / sfreq:
            end = min(end, following)
        stretches.append(_Stretch(onset, end, tuple(conditions), is_assumed))
    analysed = [each for each in stretches if each.conditions]
    # An event that spans a trial set, such as a block, is no speech of its own.
    return [
        each
        for each in stretches
        if each.conditions or not any(each.onset <= a.onset and a.end <= each.end for a in analysed)
    ]


def _of_speech(
    raw: mne.io.BaseRaw,
    source: Input,
    channel: str,
    cues: list[_Stretch],
    wanted: dict[str, list[str]],
    notes: Notes,
) -> list[_Stretch]:
    """All speech. That which begins during a cue's stretch is one trial set of its conditions."""
    from sylvian.kinematics.speech import find_speech

    try:
        speech = find_speech(read_sound(raw, channel))
    except InputError as error:
        raise InputError(
            f"The channel {channel} of {source.name} gives no onsets: {error}. Name another "
            "audio channel, or take the onsets from events."
        ) from None
    if not any(wanted.values()):
        return [_Stretch(onset, end, tuple(wanted)) for onset, end in speech.tolist()]
    stretches, free = [], np.ones(len(speech), bool)
    for cue in reversed([each for each in cues if each.conditions]):
        own = free & (speech[:, 0] >= cue.onset - _EARLY) & (speech[:, 0] < cue.end)
        if own.any():
            onset, end = float(speech[own].min()), float(speech[own].max())
            stretches.append(replace(cue, onset=onset, end=end, is_assumed=False))
            free &= ~own
        else:
            notes.warn("Some events were followed by no speech, and gave no trial set.")
    stretches += [_Stretch(onset, end, ()) for onset, end in speech[free].tolist()]
    return sorted(stretches, key=lambda each: each.onset)


def _refuse_overlap(stretches: list[_Stretch], source: Input) -> None:
    """A movement in two trial sets could be in two folds."""
    for first, second in pairwise(each for each in stretches if each.conditions):
        if second.onset < first.end - _ROUNDING:
            raise InputError(
                f"In {source.name}, the trial sets at {first.onset:.2f} s and {second.onset:.2f} s "
                "overlap. Correct the events' durations, or choose events that mark whole sets."
            )
