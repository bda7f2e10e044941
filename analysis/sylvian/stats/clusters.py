"""The cluster permutation test over time (Maris and Oostenveld, 2007).

MNE's version has no shortest cluster, which has to apply to the permutations too.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, stats

from sylvian.stats.cluster_masses import cluster_mass_test
from sylvian.stats.permutations import flipped_t
from sylvian.stats.permutations import smallest_p as smallest_p  # its released place


@dataclass(frozen=True)
class Cluster:
    first: int
    last: int
    mass: float  # the sum of its t-values
    p: float


def cluster_test(
    values: NDArray[np.float64],
    *,
    permutations: int,
    seed: int,
    alpha: float = 0.05,
    min_samples: int = 1,
) -> list[Cluster]:
    """Two-sided test of (subjects, times) against the null that each subject is symmetric about 0.

    Clusters are runs of one sign that pass a two-sided t-test at `alpha`. Where there are no
    more distinct sign flips than `permutations`, all of them are used and the test is exact. A time
    at which a subject has NaN is in no cluster.
    """
    n = len(values)
    if n < 2:
        return []
    threshold = stats.t.ppf(1 - alpha / 2, n - 1)
    t_of = partial(flipped_t, values)
    found = cluster_mass_test(
        t_of, n, threshold, permutations=permutations, seed=seed, min_size=min_samples
    )
    clusters = [
        Cluster(span.start, span.stop - 1, float(mass), float(p))
        for (span,), mass, p in zip(
            ndimage.find_objects(found.labels), found.masses, found.p, strict=True
        )
    ]
    return sorted(clusters, key=lambda cluster: cluster.first)


def shortest_cluster(times: NDArray[np.float64], duration: float) -> int:
    """How many samples last at least `duration`."""
    return max(1, int(np.ceil(duration / np.diff(times).mean() - 1e-3)))
