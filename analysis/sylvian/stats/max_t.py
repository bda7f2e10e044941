"""The maximum-statistic permutation test (Nichols and Holmes, 2002).

Unlike a cluster test it says which sensors or sources differ, and it needs no neighbourhood. MNE's
version cannot do with a sensor that some subjects lack.
"""

import numpy as np
from numpy.typing import NDArray

from sylvian.stats.permutations import flipped_t, permutation_p, sign_flips
from sylvian.streaming import batch_size

Values = NDArray[np.float64]


def max_t_test(values: Values, *, permutations: int, seed: int) -> tuple[Values, Values]:
    """Each column's t and its two-sided p, corrected over all columns of (subjects, columns).

    The null is that each subject is symmetric about 0. NaN marks a value that a subject lacks, and
    a column with under two values gives NaN.
    """
    counts = np.isfinite(values).sum(axis=0)
    tested = counts > 1
    t, p = np.full((2, values.shape[1]), np.nan)
    if not tested.any():
        return t, p
    filled, counts = np.nan_to_num(values[:, tested]).astype(float), counts[tested]
    t[tested] = flipped_t(filled, np.ones((1, len(values))), counts)[0]
    flips, size = sign_flips(len(values), permutations, seed), batch_size(filled)
    largest = [
        np.abs(flipped_t(filled, flips[start : start + size], counts)).max(axis=1)
        for start in range(0, len(flips), size)
    ]
    p[tested] = permutation_p(np.abs(t[tested]), np.concatenate(largest))
    return t, p
