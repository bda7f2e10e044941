"""The five measures by which recordings are ranked, each against a limit."""

from dataclasses import dataclass

import numpy as np

from sylvian.io.inputs import BRAIN_TYPES, Contents
from sylvian.io.marks import Marks, join_spans
from sylvian.quality.report import Summary

# Shares, dB and mm. The head's is that of Mantegna et al. (2025); the others only order a list.
LIMITS = {"channels": 0.1, "time": 0.2, "line_noise": 30.0, "movement": 10.0}


@dataclass(frozen=True)
class Measures:
    """None is what could not be measured. It never counts for or against a recording."""

    n_channels: int
    n_bad: int
    n_suggested: int  # and not marked bad
    time: float  # the share that is marked bad
    line_noise: float | None
    movement: float | None
    n_events: int
    needs_events: bool

    @property
    def channels(self) -> float | None:
        return (self.n_bad + self.n_suggested) / self.n_channels if self.n_channels else None

    @property
    def concerns(self) -> list[str]:
        """The measures that are past their limits."""
        past = [name for name, load in self._loads().items() if load > 1]
        return past + ["events"] * (self.needs_events and not self.n_events)

    @property
    def badness(self) -> tuple[int, float]:
        """The number of concerns, and then the sum of the measures as shares of their limits."""
        return len(self.concerns), sum(self._loads().values())

    def _loads(self) -> dict[str, float]:
        return {name: max(getattr(self, name) or 0, 0) / limit for name, limit in LIMITS.items()}


def measure(summary: Summary, contents: Contents, marks: Marks, *, empty_room: bool) -> Measures:
    channels = {name for name, kind in contents.channels.items() if kind in BRAIN_TYPES}
    bad = channels.intersection(marks.all_bad_channels(contents.bad_channels))
    if summary.n_epochs:
        time = len(marks.bad_epochs) / summary.n_epochs
    else:
        spans = join_spans([*summary.bad_spans, *marks.bad_spans])
        time = sum(span.duration for span in spans) / summary.duration
    return Measures(
        n_channels=len(channels),
        n_bad=len(bad),
        n_suggested=len(set(summary.suggested) - bad),
        time=min(time, 1),
        line_noise=summary.line_noise.height if summary.line_noise else None,
        movement=None if empty_room else summary.movement,
        n_events=sum(contents.events.values()),
        needs_events=not empty_room,
    )


def shift_between(one: Summary, other: Summary) -> float | None:
    """Millimetres between two runs' head positions, at the ear or nasion where they differ most."""
    if not (one.landmarks and other.landmarks):
        return None
    return float(np.linalg.norm(np.subtract(one.landmarks, other.landmarks), axis=1).max() * 1000)
