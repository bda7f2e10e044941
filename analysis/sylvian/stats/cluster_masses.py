"""The cluster-mass permutation test (Maris and Oostenveld, 2007), over a curve or a map."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from sylvian.stats.permutations import Floats, permutation_p, sign_flips

_VALUES_AT_ONCE = 250_000


@dataclass(frozen=True)
class Clusters:
    """Clusters are numbered from 1, the heaviest first."""

    labels: NDArray[np.int32]  # each point's cluster, or 0
    masses: Floats  # the sums of their t-values
    p: Floats

    def significant(self, alpha: float) -> NDArray[np.bool_]:
        return np.append(False, self.p < alpha)[self.labels]


def cluster_mass_test(
    t_of: Callable[[Floats], Floats],
    n: int,
    threshold: float,
    *,
    permutations: int,
    seed: int,
    min_size: int = 1,
) -> Clusters:
    """Two-sided. `t_of` takes signs (flips, `n` subjects) to their t-values (flips, ...).

    A cluster is `min_size` or more points of one sign that pass `threshold` and share a side.
    """
    t = t_of(np.ones((1, n)))
    (above, _, positive), (below, _, negative) = (
        _weighed(t, beyond, min_size) for beyond in (t > threshold, t < -threshold)
    )
    labels, masses = np.where(below, below + len(positive), above)[0], np.append(positive, negative)
    order = np.argsort(-np.abs(masses), kind="stable")[: np.count_nonzero(masses)]
    numbers = np.zeros(1 + len(masses), np.int32)
    numbers[1 + order] = 1 + np.arange(len(order))
    if not len(order):
        return Clusters(numbers[labels], np.empty(0), np.empty(0))

    flips = sign_flips(n, permutations, seed)
    largest, size = np.zeros(len(flips)), max(1, _VALUES_AT_ONCE // t.size)
    for start in range(0, len(flips), size):
        t = t_of(flips[start : start + size])
        for beyond in (t > threshold, t < -threshold):
            _, draws, null = _weighed(t, beyond, min_size)
            np.maximum.at(largest, start + draws, np.abs(null))
    return Clusters(numbers[labels], masses[order], permutation_p(np.abs(masses[order]), largest))


def _weighed(
    t: Floats, beyond: NDArray[np.bool_], min_size: int
) -> tuple[NDArray[np.int32], NDArray[np.intp], Floats]:
    """Of (draws, ...): the labels, and each cluster's draw and mass. One too small weighs 0."""
    touching = ndimage.generate_binary_structure(t.ndim, 1)
    touching[[0, 2]] = False  # draws are no neighbours
    labels, count = ndimage.label(beyond, touching)
    points = np.flatnonzero(beyond)
    own = labels.ravel()[points] - 1
    draws = np.empty(count, np.intp)
    draws[own] = points // t[0].size
    masses = np.bincount(own, t.ravel()[points], count).astype(float)
    return labels, draws, masses * (np.bincount(own, minlength=count) >= min_size)
