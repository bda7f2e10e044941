"""How much each electrode's mean response varies over time, and how much it would by chance."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian.pipelines.corollary_discharge.high_gamma import design
from sylvian.pipelines.corollary_discharge.high_gamma.envelopes import Envelopes
from sylvian.pipelines.corollary_discharge.high_gamma.signals import for_models
from sylvian.spectra.wavelet_denoising import denoised
from sylvian.stats.permutations import random_signs

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Spreads:
    """Each electrode counts with the lock at which it responds more. All are in its own SD."""

    values: Floats
    locks: list[str]
    means: list[Floats]
    # The spread that any electrode passes in one subject in 20, if none follows the events.
    chance: float

    @classmethod
    def measure(cls, envelopes: Envelopes, rng: np.random.Generator) -> Self:
        """The null draws flip the sign of each trial's departure from the mean, in all electrodes
        alike. Flipping whole trials would let a strong response raise the level for the others."""
        n_trials = len(envelopes.baseline)
        signs = random_signs(n_trials, design.DRAWS, rng)
        signs /= np.sqrt(n_trials * (n_trials - 1))
        found, largest = [], np.zeros(design.DRAWS)
        for name in envelopes.electrodes:
            candidates = []
            for lock, scored in for_models(envelopes, [name], subtract_evoked=False).items():
                mean = scored[:, 0].mean(axis=0)
                candidates.append((float(_spread(mean)), lock, mean))
                null = signs @ (scored[:, 0] - mean)
                largest = np.maximum(largest, _spread(null - null.mean(axis=1, keepdims=True)))
            found.append(max(candidates, key=lambda each: each[0]))
        values, locks, means = zip(*found, strict=True)
        # Above it, (1 + count) / (1 + draws) is at most CHANCE.
        chance = np.sort(largest)[-round(design.CHANCE * (design.DRAWS + 1))]
        return cls(np.array(values), list(locks), list(means), float(chance))


def smoothed(means: Floats) -> Floats:
    return denoised(means, design.WAVELET, design.LEVELS, design.CUTOFF)


def _spread(means: Floats) -> Floats:
    return smoothed(means).std(axis=-1, ddof=1)
