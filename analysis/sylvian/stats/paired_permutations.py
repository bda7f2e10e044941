"""The paired permutation t-test at every point of a curve or map."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.stats.fdr import adjust_fdr
from sylvian.stats.permutations import p_of_count, sign_flips

Floats = NDArray[np.float64]

_SUMS_AT_ONCE = 250_000  # few enough to stay in the processor's cache


@dataclass(frozen=True)
class PairedTest:
    """Each has the shape of one subject's values."""

    n: NDArray[np.int64]  # the subjects who have the point
    difference: Floats  # their mean; NaN if there are none
    t: Floats  # NaN where the subjects do not vary
    p: Floats  # NaN with fewer than two subjects, or no permutations
    p_fdr: Floats  # Benjamini-Hochberg, over all points that have a p


def paired_permutation_test(differences: NDArray, *, permutations: int, seed: int) -> PairedTest:
    """Two-sided test of (subjects, ...), which holds one condition minus the other.

    The null hypothesis is that a subject's two conditions can be swapped. A NaN leaves its subject
    out of that point. Where there are no more distinct swaps than `permutations`, all are used and
    the test is exact.
    """
    shape = differences.shape[1:]
    flat = differences.reshape(len(differences), int(np.prod(shape))).astype(np.float64)
    flat = flat[np.isfinite(flat).any(axis=1)]
    present = np.isfinite(flat)
    values, n = np.where(present, flat, 0.0), present.sum(axis=0)

    with np.errstate(invalid="ignore", divide="ignore"):
        mean = values.sum(axis=0) / n
        error = np.sqrt(np.square((values - mean) * present).sum(axis=0) / (n - 1) / n)
        t = np.where(error > 1e-12 * np.abs(mean), mean / error, np.nan)

    p, p_fdr = np.full((2, len(n)), np.nan)
    tested = n >= 2
    if permutations and tested.any():
        p[tested] = _swapped_p(values[:, tested], sign_flips(len(values), permutations, seed))
        p_fdr[tested] = adjust_fdr(p[tested])
    return PairedTest(n.reshape(shape), *(each.reshape(shape) for each in (mean, t, p, p_fdr)))


def _swapped_p(values: Floats, flips: Floats) -> Floats:
    """Swaps leave the sum of squares alone, so |t| ranks them as the size of their sum does."""
    # Sums that differ only by rounding are ties, which count against the effect.
    observed = np.abs(values.sum(axis=0)) - 1e-12 * np.abs(values).sum(axis=0)
    exceeded = np.empty(len(observed))
    width = max(1, _SUMS_AT_ONCE // len(flips))
    for start in range(0, len(observed), width):
        points = slice(start, start + width)
        sums = values[:, points].T @ flips.T
        exceeded[points] = (np.abs(sums, out=sums) >= observed[points, None]).sum(axis=1)
    return p_of_count(exceeded, len(flips))
