"""The closed form of `lda.pairwise_accuracy`, for `LANES` points at a time.

Trials are in order of class. Those that split s tests of class c are
`tested[bounds[s, c]:bounds[s, c + 1]]`, and the row of `bounds` after the splits has all trials.
What a split trains on is the sum over all trials, less that over the few that it tests.

A pair's score starts at 0.5. Each tested trial that is taken for the second class then adds its
class's `shares[split, pair]`, which is negative for the first class.
"""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from sylvian.lanes import LANES, filled, load, store, where_above

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

ROWS_AT_ONCE = 4
_DEPENDENT = 1e-11  # of a feature's variance: with less of its own, the others explain it
# Adding and subtracting it rounds to 1e-12, so that equal accuracies tie however they were summed.
_COARSE = 4096.0

_compiled = numba.njit(cache=True, nogil=True, error_model="numpy")
_inner = numba.njit(error_model="numpy")


@_compiled
def one_feature(
    features: Floats,
    trials: Indices,
    tested: Indices,
    bounds: Indices,
    shares: Floats,
    x: Floats,
    sums: Floats,
    scores: Floats,
    out: Floats,
) -> None:
    """The variance plays no part: the nearer class mean wins."""
    n_splits, n_classes, n_points = len(bounds) - 1, bounds.shape[1] - 1, features.shape[2]
    zero, half = filled(0.0), filled(0.5)
    for start in range(0, n_points, LANES):
        point = start if start + LANES < n_points else n_points - LANES
        origin, chance = load(features, (trials[0], 0, point)), half
        for c in range(n_classes):
            total = zero
            for i in range(bounds[n_splits, c], bounds[n_splits, c + 1]):
                value = load(features, (trials[tested[i]], 0, point)) - origin
                store(x, tested[i], value)
                total += value
            store(sums, (0, c), total)
            chance += total * zero  # NaN if any value is
        for pair in range(len(out)):
            store(scores, pair, chance)
        for split in range(n_splits):
            for c in range(n_classes):
                total, count = load(sums, (0, c)), bounds[n_splits, c + 1] - bounds[n_splits, c]
                for i in range(bounds[split, c], bounds[split, c + 1]):
                    total -= load(x, tested[i])
                    count -= 1
                store(sums, (1, c), total * filled(1 / count))
            pair = 0
            for a in range(n_classes):
                for b in range(a + 1, n_classes):
                    if shares[split, pair, 0]:
                        first, second = load(sums, (1, a)), load(sums, (1, b))
                        middle, weight = (first + second) * half, second - first
                        score = load(scores, pair)
                        for which in range(2):
                            c, share = b if which else a, filled(shares[split, pair, which])
                            for i in range(bounds[split, c], bounds[split, c + 1]):
                                side = (load(x, tested[i]) - middle) * weight
                                score = where_above(side, zero, score + share, score)
                        store(scores, pair, score)
                    pair += 1
        for pair in range(len(out)):
            store(out, (pair, point), load(scores, pair) + filled(_COARSE) - filled(_COARSE))


@_compiled
def several_features(
    features: Floats,
    trials: Indices,
    tested: Indices,
    bounds: Indices,
    shares: Floats,
    shrinkage: float,
    x: Floats,
    totals: Floats,
    classes: Floats,
    system: Floats,
    weights: Floats,
    scores: Floats,
    out: Floats,
) -> None:
    """Matrices hold their lower triangle, as [column, row]. The row after it has the means, since
    a trial's features in `x` are followed by a 1."""
    n_splits, n_classes = len(bounds) - 1, bounds.shape[1] - 1
    _, d, n_points = features.shape
    zero, half = filled(0.0), filled(0.5)
    for start in range(0, n_points, LANES):
        point = start if start + LANES < n_points else n_points - LANES
        chance = half
        for trial in range(len(trials)):
            for f in range(d):
                value = load(features, (trials[trial], f, point))
                store(x, (trial, f), value - load(features, (trials[0], f, point)))
                chance += value * zero  # NaN if any value is
        for pair in range(len(out)):
            store(scores, pair, chance)
        _sum_products(x, tested, bounds, n_splits, totals)
        for split in range(n_splits):
            _sum_products(x, tested, bounds, split, classes)
            _train_classes(totals, bounds, split, shrinkage, classes)
            pair = 0
            for a in range(n_classes):
                for b in range(a + 1, n_classes):
                    if shares[split, pair, 0]:
                        threshold = _discriminant(classes, a, b, system, weights)
                        score = load(scores, pair)
                        for which in range(2):
                            c, share = b if which else a, filled(shares[split, pair, which])
                            for i in range(bounds[split, c], bounds[split, c + 1]):
                                side = zero
                                for f in range(d):
                                    side += load(x, (tested[i], f)) * load(weights, f)
                                score = where_above(side, threshold, score + share, score)
                        store(scores, pair, score)
                    pair += 1
        for pair in range(len(out)):
            store(out, (pair, point), load(scores, pair) + filled(_COARSE) - filled(_COARSE))


@_inner
def _sum_products(x: Floats, tested: Indices, bounds: Indices, split: int, out: Floats) -> None:
    d = out.shape[1]
    for c in range(len(out)):
        for column in range(d):
            for row in range(column, d + 1, ROWS_AT_ONCE):
                s0 = s1 = s2 = s3 = filled(0.0)
                for i in range(bounds[split, c], bounds[split, c + 1]):
                    trial = tested[i]
                    factor = load(x, (trial, column))
                    s0 += factor * load(x, (trial, row))
                    s1 += factor * load(x, (trial, row + 1))
                    s2 += factor * load(x, (trial, row + 2))
                    s3 += factor * load(x, (trial, row + 3))
                store(out, (c, column, row), s0)
                store(out, (c, column, row + 1), s1)
                store(out, (c, column, row + 2), s2)
                store(out, (c, column, row + 3), s3)


@_inner
def _train_classes(
    totals: Floats, bounds: Indices, split: int, shrinkage: float, classes: Floats
) -> None:
    """From the sums over tested trials to the shrunk covariance and the means of the others."""
    d, last = classes.shape[1], len(bounds) - 1
    for c in range(len(classes)):
        count = bounds[last, c + 1] - bounds[last, c] - bounds[split, c + 1] + bounds[split, c]
        each, kept, trace = filled(1 / count), filled(1 - shrinkage), filled(0.0)
        for column in range(d - 1, -1, -1):
            mean = (load(totals, (c, column, d)) - load(classes, (c, column, d))) * each
            store(classes, (c, column, d), mean)
            covariance = mean
            for row in range(d - 1, column - 1, -1):
                at = c, column, row
                covariance = (load(totals, at) - load(classes, at)) * each
                covariance -= mean * load(classes, (c, row, d))
                store(classes, at, covariance * kept)
            trace += covariance
        for f in range(d):
            store(classes, (c, f, f), load(classes, (c, f, f)) + trace * filled(shrinkage / d))


@_inner
def _discriminant(classes: Floats, a: int, b: int, system: Floats, weights: Floats) -> Any:
    """Solves (covariance of a + that of b) weights = mean of b - mean of a, by L D L'.

    Returns the threshold. `system` takes the columns of L D, with 1 / D on the diagonal.
    """
    d, zero = classes.shape[1], filled(0.0)
    for column in range(d):
        for row in range(column, d):
            both = load(classes, (a, column, row)) + load(classes, (b, column, row))
            store(system, (column, row), both)
        store(system, (column, d), load(classes, (b, column, d)) - load(classes, (a, column, d)))
        least = load(system, (column, column)) * filled(_DEPENDENT)
        for k in range(column):
            store(weights, k, load(system, (k, column)) * load(system, (k, k)))
        for row in range(column, d + 1, ROWS_AT_ONCE):
            s0, s1 = load(system, (column, row)), load(system, (column, row + 1))
            s2, s3 = load(system, (column, row + 2)), load(system, (column, row + 3))
            for k in range(column):
                factor = load(weights, k)
                s0 -= factor * load(system, (k, row))
                s1 -= factor * load(system, (k, row + 1))
                s2 -= factor * load(system, (k, row + 2))
                s3 -= factor * load(system, (k, row + 3))
            store(system, (column, row), s0)
            store(system, (column, row + 1), s1)
            store(system, (column, row + 2), s2)
            store(system, (column, row + 3), s3)
        pivot = load(system, (column, column))
        store(system, (column, column), where_above(pivot, least, filled(1.0) / pivot, zero))
    threshold = zero
    for column in range(d - 1, -1, -1):
        weight = load(system, (column, d))
        for row in range(d - 1, column, -1):
            weight -= load(system, (column, row)) * load(weights, row)
        weight = weight * load(system, (column, column))
        store(weights, column, weight)
        threshold += weight * (load(classes, (a, column, d)) + load(classes, (b, column, d)))
    return threshold * filled(0.5)
