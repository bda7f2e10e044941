"""Tests against circular shifts of one sequence along another, corrected by the maximum.

Their null hypothesis is that the two are unrelated. Each keeps its own order, and with it its
drift and autocorrelation. In every array of results, the first row is that of no shift.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from sylvian.stats.permutations import permutation_p

Floats = NDArray[np.float64]


def draw_shifts(length: int, count: int, seed: int) -> NDArray[np.intp]:
    """0, then `count` others, or all that there are. Small ones stay in: the level needs them."""
    others = np.random.default_rng(seed).permutation(np.arange(1, length))[:count]
    return np.append(0, np.sort(others))


def largest(values: Floats) -> Floats:
    """The largest size in each row, whatever its sign. What is undefined counts as 0."""
    return np.abs(np.nan_to_num(values)).reshape(len(values), -1).max(axis=1)


def corrected_p(observed: Floats, maxima: Floats) -> Floats:
    """Two-sided. `maxima` starts with the observed one."""
    return permutation_p(np.abs(observed), maxima[1:])


def pooled(subjects: Iterable[Floats], draws: int, rng: np.random.Generator) -> Floats:
    """The sum over subjects as it is, then with each of them shifted at random, `draws` times."""
    total: Floats = np.zeros(())
    for shifted in subjects:
        # Each shift equally often, so that a single subject's p is not blurred by the draw.
        rows = rng.permutation(np.arange(1, draws + 1) % len(shifted))
        total = total + np.nan_to_num(shifted)[np.append(0, rows)]
    return total
