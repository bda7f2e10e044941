"""The currents that are planted: a leader and a follower in each hemisphere."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.simulate import signals

Floats = NDArray[np.float64]

# The arms of the experiment are these two, in which nothing is coupled, and then each strength.
NULLS = ("uncoupled", "power-switch")
POWER_STEP = 4  # by which a hemisphere's power rises in its window, in the power switch


@dataclass(frozen=True, eq=False)
class Rhythms:
    times: Floats
    sfreq: float
    band: Sequence[float]
    windows: Sequence[Sequence[float]]  # in which the left and the right hemisphere are coupled
    lag: float  # degrees

    @property
    def centre(self) -> float:
        return sum(self.band) / 2

    def unrelated(self, rng: np.random.Generator, n_trials: int) -> Floats:
        """(trials, hemispheres, leader and follower, samples), each of unit variance."""
        width = max((self.band[1] - self.band[0]) / 2, 1)
        shape = (n_trials, 2, 2, len(self.times))
        return signals.rhythm(rng, shape, self.sfreq, self.centre, width)

    def arms(self, unrelated: Floats, strengths: Sequence[float]) -> Iterator[Floats]:
        """The same rhythms in each arm. Coupling leaves every source's power as it was."""
        gates = np.array([signals.window_gate(self.times, (a, b)) for a, b in self.windows])
        yield unrelated
        yield unrelated * np.sqrt(1 + (POWER_STEP - 1) * gates)[:, None]
        leader, follower = unrelated[:, :, 0], unrelated[:, :, 1]
        driver = signals.delayed(leader, self.sfreq, self.lag / 360 / self.centre)
        for strength in strengths:
            yield np.stack([leader, signals.driven(follower, driver, strength * gates)], axis=2)
