"""The cluster permutation test over a map (Maris and Oostenveld, 2007).

MNE's version gives the same clusters, and takes about three times as long.
"""

import numpy as np
from scipy import stats

from sylvian.stats.cluster_masses import Clusters, cluster_mass_test
from sylvian.stats.permutations import Floats, flipped_t

# Where all subjects have the same value, as when all are classified perfectly, t has no limit.
LARGEST_T = 100.0


def map_cluster_test(
    values: Floats, *, permutations: int, seed: int, alpha: float = 0.05
) -> Clusters:
    """Two-sided test of (subjects, rows, columns). The null: each subject is symmetric about 0.

    Clusters are points of one sign that pass a t-test at `alpha` and share a side. A point that any
    subject lacks is in none. Where there are no more distinct sign flips than `permutations`, all
    are used and the test is exact.
    """
    n, shape = len(values), values.shape[1:]
    if n < 2:
        return Clusters(np.zeros(shape, np.int32), np.empty(0), np.empty(0))
    flat = np.where(np.isfinite(values).all(axis=0), values, 0).reshape(n, -1).astype(float)
    return cluster_mass_test(
        lambda flips: _bounded_t(flat, flips).reshape(-1, *shape),
        n,
        min(stats.t.ppf(1 - alpha / 2, n - 1), LARGEST_T - 1),
        permutations=permutations,
        seed=seed,
    )


def _bounded_t(flat: Floats, flips: Floats) -> Floats:
    t, sizes = flipped_t(flat, flips), np.abs(flat)
    # Only where the subjects' sizes are equal can a flip leave no spread. `flipped_t` then gives 0.
    equal = np.flatnonzero(np.ptp(sizes, axis=0) < 1e-5 * sizes.max(axis=0))
    votes = flips @ np.sign(flat[:, equal])
    t[:, equal] = np.where(np.abs(votes) == len(flat), LARGEST_T * votes, t[:, equal])
    return np.clip(t, -LARGEST_T, LARGEST_T, out=t)
