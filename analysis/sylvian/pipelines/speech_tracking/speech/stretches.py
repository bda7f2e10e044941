"""The stretches of a recording that belong to each condition."""

from collections.abc import Iterable, Mapping

import mne
import numpy as np

from sylvian.engine.notes import Notes
from sylvian.errors import list_names
from sylvian.io.events import Events, event_lengths
from sylvian.pipelines.speech_tracking.voice import RATE
from sylvian.speech.envelope import Floats

Span = tuple[float, float]

_MARKER = 0.25  # s. An event this short is a trigger's pulse, and says nothing of what follows


def stretches_of(
    raw: mne.io.BaseRaw, events: Events, wanted: Mapping[str, list[str]], notes: Notes
) -> dict[str, list[Span]]:
    """An event with no duration lasts until the next event of any condition, or to the end."""
    sfreq, lengths = raw.info["sfreq"], event_lengths(raw)
    found = list(zip(events.samples.tolist(), events.names, strict=True))
    analysed = {name for names in wanted.values() for name in names}
    onsets = [*(sample for sample, name in found if name in analysed), raw.n_times]
    passed: set[str] = set()

    def span(sample: int, name: str) -> Span:
        length = lengths.get((sample, name), 0)
        stop = sample + length
        if length < _MARKER * sfreq:
            stop = onsets[np.searchsorted(onsets, sample, "right")]
            first, last = np.searchsorted(events.samples, [sample + _MARKER * sfreq, stop])
            passed.update(events.names[first:last])
        return sample / sfreq, min(stop, raw.n_times) / sfreq

    stretches = {
        condition: _merged(span(*event) for event in found if event[1] in names)
        if names
        else [(0.0, raw.n_times / sfreq)]
        for condition, names in wanted.items()
    }
    if passed:
        notes.warn(
            "An event with no duration lasts until the next one of any condition, and so ran on "
            f"past {list_names(sorted(passed), 5)}. If those end it, give the events durations in "
            "an events table."
        )
    return stretches


def within(envelope: Floats, spans: Iterable[Span]) -> Floats:
    """A copy that is NaN outside them."""
    kept = np.full(len(envelope), np.nan)
    for span in spans:
        own = slice(*(max(0, round(time * RATE)) for time in span))
        kept[own] = envelope[own]
    return kept


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, stop in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], stop)
        else:
            merged.append((start, stop))
    return merged
