"""Finds the epochs in which both the brain signals and the speech are whole."""

import logging
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import signal

from sylvian.cleaning.clean_trials import Floats
from sylvian.cleaning.continuous import Continuous
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError, counted
from sylvian.pipelines.speech_tracking.paired import Paired, Run
from sylvian.pipelines.speech_tracking.recipe import Epochs
from sylvian.pipelines.speech_tracking.voice import RATE, Voice
from sylvian.timing import runs as unbroken

logger = logging.getLogger(__name__)

FEWEST_LENGTHS = 5  # a condition's epochs must cover this many times the length of one
_NOTABLE_LOSS = 0.25


def run(context: StepContext, *, cleaned: str, epochs: dict[str, Any], rests: list[int]) -> None:
    notes, settings = Notes(), Epochs(**epochs)
    brain, voice = Continuous.load(context.needs[cleaned]), Voice.load(context.output_of("speech"))
    sfreq = brain.clean.sfreq
    length = round(settings.length * sfreq)
    step = max(1, round((settings.length - settings.overlap) * sfreq))
    envelopes = [_on_grid(each, brain, index) for index, each in enumerate(voice.envelopes)]
    whole = [np.isfinite(each) & brain.kept(index) for index, each in enumerate(envelopes)]
    runs = {
        condition: [
            Run(index, first + start, (stop - start - length) // step + 1)
            for index, onset, end in stretches
            for first in [max(0, brain.sample_at(index, onset))]
            for start, stop in unbroken(whole[index][first : brain.sample_at(index, end)]).tolist()
            if stop - start >= length
        ]
        for condition, stretches in voice.stretches.items()
    }
    counts = {name: sum(each.count for each in own) for name, own in runs.items()}
    if settings.equalize:
        runs = {name: _first(own, min(counts.values())) for name, own in runs.items()}
    paired = Paired(brain, envelopes, runs, length, step, settings.taper, rests)
    for name in sorted(runs, key=counts.__getitem__):
        offered = sum(stop - start for _, start, stop in voice.stretches[name])
        seconds = sum(paired.stop(each) - each.start for each in runs[name]) / sfreq
        if seconds < FEWEST_LENGTHS * settings.length:
            raise InputError(
                f"{name} is too short: of its {offered:.1f} s, {seconds:.1f} s have both speech "
                f"and clean brain data, and {FEWEST_LENGTHS * settings.length:g} s are needed. "
                "Check its sound, its events' durations and what cleaning dropped."
            )
        if seconds < (1 - _NOTABLE_LOSS) * offered:
            notes.warn(
                "Over a quarter of a condition is not used, for lack of sound or clean data, or to "
                "equalize the conditions. The table epochs has the counts."
            )
        used = sum(each.count for each in runs[name])
        row = {"condition": name, "offered": offered, "seconds": seconds}
        notes.rows.append(row | {"epochs_found": counts[name], "epochs": used})
        logger.info("%s: %s.", name, counted(used, "epoch"))
    notes.rows.sort(key=lambda row: list(runs).index(row["condition"]))
    paired.save(context.out, cleaned)
    notes.save(context.out)


def _on_grid(envelope: Floats, brain: Continuous, recording: int) -> Floats:
    """At the brain's samples, without what would alias there."""
    rate, count = brain.rates[recording], brain.n_samples(recording)
    if not len(envelope):
        return np.full(count, np.nan)
    smooth = envelope.copy()
    if rate < RATE:
        sections = signal.butter(8, 0.42 * rate, fs=RATE, output="sos")
        for start, stop in unbroken(np.isfinite(envelope)):
            padding = min(stop - start - 1, round(RATE))
            smooth[start:stop] = signal.sosfiltfilt(sections, envelope[start:stop], padlen=padding)
    return np.interp(np.arange(count) * RATE / rate, np.arange(len(smooth)), smooth, right=np.nan)


def _first(runs: list[Run], count: int) -> list[Run]:
    """Neighbours, since epochs that are spread out overlap less, and would count for more."""
    kept = []
    for each in runs:
        if count > 0:
            kept.append(replace(each, count=min(each.count, count)))
        count -= each.count
    return kept
