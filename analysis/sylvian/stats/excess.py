"""A sign-flip test of any subset of many means, even of one that was chosen from the data.

Each mean has a score, a squared z. A set's excess is the sum by which its scores pass a threshold.
No subset has more of it than the whole set, so the whole set's null holds for all subsets at once.
Low thresholds find many weak effects, and high ones a single strong one. Excesses of independent
subjects add up, draw by draw.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sylvian.stats.permutations import p_of_count

Singles = NDArray[np.float32]

THRESHOLDS = (4.0, 7.0, 11.0, 16.0, 22.0)

_VALUES_AT_ONCE = 200_000  # which stay in the cache


def flipped_excess(values: Singles, flips: Singles) -> tuple[Singles, Singles]:
    """Of (trials, means): each mean's score, and the (draws, thresholds) excess of all of them
    with the trials' signs flipped by (draws, trials)."""
    lengths = np.sqrt(np.einsum("ij,ij->j", values, values))
    scaled = values / np.where(lengths > 0, lengths, 1)
    null, size = np.zeros((len(flips), len(THRESHOLDS))), max(8, _VALUES_AT_ONCE // len(flips))
    for first in range(0, scaled.shape[1], size):
        scores = flips @ scaled[:, first : first + size]
        places = np.flatnonzero(np.square(scores, out=scores) > THRESHOLDS[0])
        draws, high = places // scores.shape[1], scores.ravel()[places]
        for column, threshold in enumerate(THRESHOLDS):
            kept = np.flatnonzero(high > threshold)
            draws, high = draws[kept], high[kept]
            null[:, column] += np.bincount(draws, high - threshold, len(flips))
    return scaled.sum(axis=0) ** 2, null.astype(np.float32)


def excess(scores: NDArray[np.floating[Any]], axis: int | tuple[int, ...]) -> NDArray[np.float64]:
    """Summed over `axis`, with the thresholds as a new last axis."""
    sums = [np.maximum(scores - threshold, 0).sum(axis, dtype=float) for threshold in THRESHOLDS]
    return np.stack(sums, axis=-1)


def corrected_p(observed: NDArray[np.float64], null: NDArray[Any]) -> NDArray[np.float64]:
    """Of (..., thresholds) against (draws, times, thresholds).

    Corrected over times by the maximum, and over thresholds by the smallest p.
    """
    maxima = null.max(axis=1)
    ordered = np.sort(maxima, axis=0)

    def fewest_reaching(values: NDArray[Any]) -> NDArray[np.intp]:
        below = [np.searchsorted(own, values[..., k]) for k, own in enumerate(ordered.T)]
        return len(maxima) - np.max(below, axis=0)

    # Every draw reaches itself, so the observed value is counted too.
    ranks = 1 + fewest_reaching(observed * (1 - 1e-5))
    as_rare = np.searchsorted(np.sort(fewest_reaching(maxima)), ranks, side="right")
    return p_of_count(as_rare, len(maxima))
