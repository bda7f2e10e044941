"""The maximum-statistic permutation test of a mean image (Nichols and Holmes, 2002)."""

from dataclasses import dataclass
from math import ceil

import numpy as np
from numpy.typing import NDArray

from sylvian.stats.permutations import TIE, permutation_p, sign_flips

Floats = NDArray[np.float64]

_VALUES_AT_ONCE = 250_000


@dataclass(frozen=True, eq=False)
class MaxMeanTest:
    """Two-sided. The null is that each subject's image is as likely as its negative."""

    mean: Floats
    null: Floats  # the largest absolute mean under each sign flip, in ascending order

    @property
    def p(self) -> Floats:
        """Corrected over all columns. NaN where the mean is."""
        return permutation_p(np.abs(self.mean), self.null)

    def threshold(self, alpha: float) -> float | None:
        """A mean further from zero has p < alpha. None if there are too few flips for any to."""
        allowed = ceil(alpha * (1 + len(self.null)) * TIE) - 1
        return float(self.null[-allowed]) if allowed > 0 else None


def mean_image(images: NDArray[np.floating]) -> Floats:
    """Over the subjects (first axis) who have a value. NaN where under half of them do, since
    the noisier mean of a few would set the threshold for all."""
    counts = np.isfinite(images).sum(axis=0)
    total = np.nansum(images, axis=0, dtype=float)
    return total / np.where(2 * counts >= len(images), counts, np.nan)


def max_mean_test(images: NDArray[np.floating], *, permutations: int, seed: int) -> MaxMeanTest:
    """Of (subjects, ...). It is exact if there are no more distinct flips than `permutations`."""
    mean, flips = mean_image(images), sign_flips(len(images), permutations, seed)
    columns, tested = images.reshape(len(images), -1), np.flatnonzero(np.isfinite(mean))
    largest, size = np.zeros(len(flips)), max(16, _VALUES_AT_ONCE // max(1, len(flips)))
    for start in range(0, len(tested), size):
        values = columns[:, tested[start : start + size]].astype(float)
        means = flips @ (np.nan_to_num(values) / np.isfinite(values).sum(axis=0))
        np.maximum(largest, np.abs(means, out=means).max(axis=1), out=largest)
    return MaxMeanTest(mean, np.sort(largest))
