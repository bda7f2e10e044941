"""How often the group's t-test rejects, in cohorts that are put together from the plantings.

No cohort holds a planting twice. Each is then a sample that could really have been drawn, so the
share that rejects is unbiased, however often the cohorts reuse the plantings between them. Drawn
with replacement, the plantings' own chance mean would pass for an effect in large cohorts.

Cohorts that share plantings are not independent, so the interval does not count cohorts. It is
the spread over random halves of each subject's plantings: an estimate from half of a sample
strays from that of the whole as far as the whole's does from the truth.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Floats = NDArray[np.float64]

HALVES, COHORTS = 200, 1000


class Cohorts:
    def __init__(self, n_subjects: int, repeats: int, seed: int) -> None:
        self._seed, self._n_subjects, self._half = seed, n_subjects, repeats // 2
        shuffled = np.random.default_rng(seed).random((n_subjects, repeats, HALVES)).argsort(axis=1)
        self._halves = shuffled[:, : self._half]

    def t_values(
        self, size: int, values: Floats, without: Floats, prevalence: Sequence[float]
    ) -> Floats:
        """(arms, COHORTS, HALVES) in cohorts of `size`, from `values` (arms, subjects, repeats).

        In each arm a member has its value with that `prevalence`, and else the one of `without`.
        """
        rng = np.random.default_rng([self._seed, size])
        members = self._members(size, rng)
        luck = rng.random(members.shape)
        found = []
        for own, share in zip(values, prevalence, strict=True):
            having = members & (luck < share)
            sums = having @ self._powers(own)
            if share < 1:
                sums += (members & ~having) @ self._powers(without)
            mean, square = np.split(sums / size, 2, axis=1)
            variance = square - mean**2
            found.append(mean / np.sqrt(np.where(variance > 0, variance, np.nan) / (size - 1)))
        return np.array(found)

    def _powers(self, values: Floats) -> Floats:
        halves = np.take_along_axis(values[..., None], self._halves, axis=1).reshape(-1, HALVES)
        return np.hstack([halves, halves**2])

    def _members(self, size: int, rng: np.random.Generator) -> NDArray[np.bool_]:
        """(COHORTS, plantings of a half). Every subject is taken once before any is taken again."""
        shape = (COHORTS, self._n_subjects, self._half)
        turns = rng.permuted(np.broadcast_to(np.arange(self._half), shape), axis=2)
        queue = (turns + rng.random(shape)).reshape(COHORTS, -1)
        return queue <= np.partition(queue, size - 1, axis=1)[:, [size - 1]]


def critical_t(size: int, alpha: float, *, one_sided: bool) -> float:
    return float(stats.t.isf(alpha if one_sided else alpha / 2, size - 1))


def rate_of(rejected: NDArray[np.bool_], taken: float) -> dict[str, float]:
    """The share of (COHORTS, HALVES) that rejects, with its 95% Monte Carlo interval.

    `taken` is the share of a half's plantings that one cohort takes. The more that is, the more
    alike its cohorts are, and the nearer its rate lies to 0 or 1 than that of fresh cohorts would.
    The interval is widened to allow for that, on the probit scale.
    """
    of_halves = rejected.mean(axis=0)
    ends, rate = np.quantile(of_halves, [0.025, 0.975]), float(of_halves.mean())
    least = 0.5 / COHORTS
    fresh = stats.norm.cdf(stats.norm.ppf(ends.clip(least, 1 - least)) * np.sqrt(1 - taken))
    low, high = min(ends[0], fresh[0], rate), max(ends[1], fresh[1], rate)
    return {"rate": rate, "rate_low": float(low), "rate_high": float(high)}
