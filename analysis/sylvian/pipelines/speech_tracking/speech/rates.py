"""A subject's pauses, word and syllable rates, and the spectrum and an excerpt of each envelope."""

from collections import Counter
from typing import Any

import numpy as np
from scipy import signal

from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.pipelines.speech_tracking.speech.stretches import within
from sylvian.pipelines.speech_tracking.speech.transcripts import Transcript, transcripts_of
from sylvian.pipelines.speech_tracking.voice import RATE, Voice
from sylvian.speech.envelope import Floats
from sylvian.speech.pauses import find_pauses, has_true_zero
from sylvian.timing import runs

EXCERPT, EXCERPT_RATE = 8.0, 100.0  # s, Hz
_HIGHEST = 40.0  # Hz, of the spectrum
_LONG_PAUSE = 10.0  # s


def run(context: StepContext, *, tiers: list[dict[str, Any]], length: float) -> None:
    """`tiers` are as `transcripts_of` takes them. The spectrum is of pieces `length` s long."""
    voice, notes = Voice.load(context.output_of("speech")), Notes()
    placements = Notes.load(context.output_of("speech")).rows
    said = transcripts_of(tiers, context.inputs, placements, voice.envelopes, notes)
    notes.facts = {"pauses": [], "spectra": [], "excerpts": []}
    notes.facts["tiers"] = sorted({each.tier_kind for own in said.values() for each in own})
    for condition, stretches in voice.stretches.items():
        envelopes = {
            index: within(voice.envelopes[index], [s[1:] for s in stretches if s[0] == index])
            for index in dict.fromkeys(each[0] for each in stretches)
        }
        pauses = {i: find_pauses(own, RATE) for i, own in envelopes.items() if has_true_zero(own)}
        if len(pauses) < len(envelopes):
            pauses = {}
        totals: Counter[str] = Counter()
        for index, own in envelopes.items():
            totals.update(_count(own, pauses.get(index, np.empty((0, 2), int)), said[index]))
        notes.rows.append({"condition": condition} | _rates(totals, has_pauses=bool(pauses)))
        _doubt_pauses(condition, list(pauses.values()), totals["samples"] / RATE, notes)
        notes.facts["pauses"] += [
            [condition, index + 1, start / RATE, (stop - start) / RATE]
            for index, own in pauses.items()
            for start, stop in own.tolist()
        ]
        notes.facts["spectra"].append(_spectrum(list(envelopes.values()), length).tolist())
        first = next(iter(envelopes))
        excerpt = _excerpt(envelopes[first], said[first], has_zero=bool(pauses))
        notes.facts["excerpts"].append(excerpt | {"recording": first + 1})
    notes.save(context.out)


def frequencies_of(length: float) -> Floats:
    step = RATE / round(length * RATE)
    return np.arange(1, int(_HIGHEST / step + 1e-6) + 1, dtype=np.float64) * step


def _count(envelope: Floats, pauses: np.ndarray, transcripts: list[Transcript]) -> Counter[str]:
    """Times are in samples. A word or syllable counts where its middle is."""
    heard, is_pause = np.isfinite(envelope), np.zeros(len(envelope), bool)
    for start, stop in pauses:
        is_pause[start:stop] = True
    totals = Counter(samples=int(heard.sum()), pauses=len(pauses), paused=int(is_pause.sum()))
    for each in transcripts:
        covered = np.isfinite(within(envelope, [each.span]))
        middles = np.array([(unit.start + unit.stop) / 2 * RATE for unit in each.units], int)
        totals[each.unit] += int(covered[middles[(middles >= 0) & (middles < len(heard))]].sum())
        totals[f"{each.unit} samples"] += int(covered.sum())
        totals[f"{each.unit} talking"] += int((covered & ~is_pause).sum())
    return totals


def _rates(totals: Counter[str], *, has_pauses: bool) -> dict[str, float]:
    def per_second(count: str, time: str) -> float:
        return RATE * totals[count] / totals[time] if totals[time] else np.nan

    if_paused = 1 if has_pauses else np.nan
    row = {
        "duration": totals["samples"] / RATE,
        "pauses": totals["pauses"] * if_paused,
        "pause_time": totals["paused"] / RATE * if_paused,
        "pause_rate": per_second("pauses", "samples") * if_paused,
    }
    for unit in ("word", "syllable"):
        row[f"{unit}s"] = totals[unit] if totals[f"{unit} samples"] else np.nan
        row[f"{unit}_rate"] = per_second(unit, f"{unit} samples")
        row[f"effective_{unit}_rate"] = per_second(unit, f"{unit} talking") * if_paused
    return row


def _doubt_pauses(condition: str, pauses: list[np.ndarray], seconds: float, notes: Notes) -> None:
    if not pauses:
        notes.warn(
            "The envelope swings below zero, as after z-scoring or filtering, so it gives no "
            "pauses or effective rates. Coherence and direction do not depend on them."
        )
        return
    lengths = np.diff(np.concatenate(pauses)).ravel() / RATE
    if not len(lengths) and seconds > _LONG_PAUSE:
        notes.warn(
            f"No pause was found in {condition}. The audio may hold no speech, or noise above a "
            "tenth of its mean level, and then the effective rates are too low."
        )
    if lengths.max(initial=0) > _LONG_PAUSE:
        notes.warn(
            f"The audio of {condition} falls silent for over {_LONG_PAUSE:g} s at a time, and that "
            "counts as part of it. To leave it out, mark the speech with events."
        )


def _spectrum(envelopes: list[Floats], length: float) -> Floats:
    """Welch's density over all unbroken stretches, as a share of the variance per Hz."""
    size, count = round(length * RATE), len(frequencies_of(length))
    whole = [own[a:b] for own in envelopes for a, b in runs(np.isfinite(own)) if b - a >= size]
    if not whole:
        return np.full(count, np.nan)
    powers = [signal.welch(each, RATE, nperseg=size)[1] for each in whole]
    power = np.average(powers, axis=0, weights=[len(each) for each in whole])
    return power[1 : count + 1] / (power.sum() * RATE / size)


def _excerpt(envelope: Floats, transcripts: list[Transcript], *, has_zero: bool) -> dict[str, Any]:
    """From just before the first loud moment, over the mean, or with no true zero in SDs."""
    heard = np.flatnonzero(np.isfinite(envelope))
    first = max(heard[0], np.argmax(envelope > np.nanmean(envelope)) - round(0.5 * RATE))
    shown = np.full(round(EXCERPT * EXCERPT_RATE), np.nan)
    own = envelope[first :: round(RATE / EXCERPT_RATE)][: len(shown)]
    shown[: len(own)] = own / (np.nanmean(envelope) if has_zero else np.nanstd(envelope))
    onset = float(first / RATE)
    words = [
        list(unit)
        for each in transcripts
        for unit in each.units
        if each.unit == "word" and onset <= (unit.start + unit.stop) / 2 < onset + EXCERPT
    ]
    return {"onset": onset, "envelope": shown.tolist(), "words": words}
