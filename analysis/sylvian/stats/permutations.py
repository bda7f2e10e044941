"""What every test by permutations, shifts or surrogates shares: the draws' signs, and the p.

Planning imports this, so it needs numpy alone.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

# A draw that reaches this share of the observed value differs by rounding, and counts as a tie.
TIE = 1 - 1e-9


def sign_flips(n: int, permutations: int, seed: int) -> Floats:
    """(draws, n) of 1 and -1. If there are no more distinct ones than `permutations`, they are all
    there, and a two-sided test is exact."""
    distinct = 2 ** (n - 1) - 1  # but for the data as it is, and for mirror images
    if distinct <= permutations:
        return np.where(np.arange(1, distinct + 1)[:, None] >> np.arange(n) & 1, -1.0, 1.0)
    return random_signs(n, permutations, np.random.default_rng(seed))


def random_signs(n: int, draws: int, rng: np.random.Generator) -> Floats:
    """(draws, n). For a null that needs just this many draws, however small `n` is."""
    return rng.choice([-1.0, 1.0], (draws, n))


def flipped_t(values: Floats, flips: Floats, counts: NDArray | None = None) -> Floats:
    """(flips, columns). Where a column lacks subjects, they hold 0 and `counts` has its number."""
    n = len(values) if counts is None else counts
    mean = flips @ values / n
    mean_square = np.square(values).sum(axis=0) / n
    variance = mean_square - mean**2
    spread = np.where(variance > 1e-13 * mean_square, variance, np.inf)
    return mean / np.sqrt(spread / (n - 1))


def permutation_p(observed: ArrayLike, null: Floats) -> Floats:
    """The p of each observed value against one null, (draws,). NaN where the value is.

    Both are sizes: never negative, and larger with more evidence. A null of each draw's largest
    size corrects over all that it was taken from.
    """
    below = np.searchsorted(np.sort(null), np.multiply(observed, TIE))
    return np.where(np.isnan(observed), np.nan, p_of_count(len(null) - below, len(null)))


def p_of_count(reached: Any, draws: int) -> Any:
    """From how many of the draws reached the observed value. The data counts as one more draw, so
    p is never 0."""
    return (1 + reached) / (1 + draws)


def smallest_p(n: int, permutations: int) -> float:
    """That which flipping the signs of `n` subjects can give."""
    return max(2.0 ** (1 - n), p_of_count(0, permutations))
