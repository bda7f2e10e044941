"""A cluster's time course against those of random clusters of its size.

Its null hypothesis is that the rows were assigned blindly. That is false of any fitted cluster,
even in noise, so a small p describes a cluster and does not show that it is real.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sylvian.stats.permutations import p_of_count
from sylvian.vectors import unit_vectors

Singles = NDArray[np.float32]

_VALUES_AT_ONCE = 4_000_000
_SETTLED = 0.02  # the next step would be smaller by the squared ratio of two singular values
_MOST_STEPS = 30
_TIE = 1 - 1e-5


def random_cluster_p(
    matrix: NDArray[np.floating[Any]], own: NDArray[np.bool_], *, count: int, seed: int
) -> tuple[NDArray[np.float64], float]:
    """One-sided, for each column of a non-negative matrix, and the smallest p there can be.

    A cluster's course is its first right singular vector times the singular value. If there are
    no more clusters of its size than `count`, all of them are used and the test is exact.
    """
    rows = (matrix / matrix.max()).astype(np.float32, copy=False)
    weights = rows @ rows.mean(axis=0)
    reached, draws = np.zeros(rows.shape[1]), 0
    for others in _others(own, count, np.random.default_rng(seed)):
        courses = _courses(rows, np.vstack([own, others]), weights)
        reached += (courses[1:] >= courses[0] * _TIE).sum(axis=0)
        draws += len(others)
    return p_of_count(reached, draws), p_of_count(0, draws)


def _others(
    own: NDArray[np.bool_], count: int, rng: np.random.Generator
) -> Iterator[NDArray[np.bool_]]:
    """Batches of (clusters, rows)."""
    n, size = len(own), int(own.sum())
    fewer = min(size, n - size)
    if fewer < 20 and comb(n, fewer) <= count + 1:
        every = np.full((comb(n, fewer), n), fewer != size)
        for cluster, picked in zip(every, combinations(range(n), fewer), strict=True):
            cluster[list(picked)] = fewer == size
        yield every[(every != own).any(axis=1)]
        return
    at_once = max(1, _VALUES_AT_ONCE // n)
    for done in range(0, count, at_once):
        drawn = np.zeros((min(at_once, count - done), n), bool)
        for cluster in drawn:
            cluster[rng.choice(n, size, replace=False, shuffle=False)] = True
        yield drawn


def _courses(rows: Singles, clusters: NDArray[np.bool_], weights: Singles) -> Singles:
    """By the power method, for all clusters at once. Large ones are settled after one step."""
    before = unit_vectors(rows.mean(axis=0))
    for _ in range(_MOST_STEPS):
        courses = unit_vectors(clusters * weights) @ rows
        directions = unit_vectors(courses)
        if np.linalg.norm(directions - before, axis=1).max() < _SETTLED:
            break
        before, weights = directions, directions @ rows.T
    return courses
