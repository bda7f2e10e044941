"""Correlations of observations that come in groups, such as the electrodes of several patients."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from sylvian.stats.permutations import p_of_count
from sylvian.stats.ttests import t_test

Values = NDArray[np.float64]
Groups = NDArray[np.intp]  # each observation's group, as a number

FEWEST_IN_GROUP = 4  # with fewer, Fisher's z has no usable variance
FEWEST_GROUPS = 3

_DRAWS_AT_ONCE = 1000
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Correlation:
    """With its 95% interval and two-sided p. What the data cannot give is NaN."""

    n: int  # observations that took part
    groups: int
    r: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    df: float = np.nan
    p: float = np.nan


def within_groups(x: Values, y: Values, groups: Groups) -> Correlation:
    """The correlation once each group's means are removed (Bakdash and Marusich, 2017).

    It is about these groups only. With one group it is Pearson's r.
    """
    sizes = np.bincount(groups)
    n, count = int(sizes[sizes > 1].sum()), int((sizes > 1).sum())
    df = n - count - 1
    if df < 1 or np.isnan(r := float(correlations(x, y, groups))):
        return Correlation(n, count)
    z = _fisher(r)
    margin = stats.norm.ppf(0.975) / np.sqrt(df - 1) if df > 1 else np.inf
    p = 2 * stats.t.sf(abs(np.sinh(z)) * np.sqrt(df), df)  # sinh z is r / sqrt(1 - r**2)
    low, high = np.tanh([z - margin, z + margin]).tolist()
    return Correlation(n, count, r, low, high, df, float(p))


def across_groups(x: Values, y: Values, groups: Groups) -> Correlation:
    """The mean of the groups' own correlations, by a t-test of their Fisher z.

    It is about the population that the groups come from: slopes may vary between groups, and a
    group's observations need not be independent.
    """
    masks = [groups == group for group in np.flatnonzero(np.bincount(groups) >= FEWEST_IN_GROUP)]
    own = np.array([correlations(x[mask], y[mask], groups[mask]) for mask in masks])
    usable = np.isfinite(own)
    n, count = sum(int(masks[k].sum()) for k in np.flatnonzero(usable)), int(usable.sum())
    if count < FEWEST_GROUPS:
        return Correlation(n, count)
    test = t_test(_fisher(own[usable]))
    r, low, high = np.tanh([test["mean"], test["ci_low"], test["ci_high"]]).tolist()
    return Correlation(n, count, r, low, high, count - 1, float(test["p_two_sided"]))


def correlations(x: Values, y: Values, groups: Groups) -> Values:
    """The within-group r of x with y, or with each of its columns. NaN where either is constant."""
    return _standardized(x, groups) @ _standardized(y, groups)


def permutation_test(
    x: Values, y: Values, groups: Groups, *, permutations: int, seed: int
) -> tuple[Values, Values]:
    """Each column's two-sided p, alone and corrected over all columns of y by the largest |r|.

    The null is that within a group any pairing of x with the rows of y is as likely.
    """
    order = np.argsort(groups, kind="stable")  # so that each group is shuffled in place
    x, y = _standardized(x, groups)[order], _standardized(y, groups)[order]
    edges = np.flatnonzero(np.diff(groups[order])) + 1
    observed = np.abs(x @ y) - _ROUNDING
    reached, random = np.zeros((2, y.shape[1])), np.random.default_rng(seed)
    for start in range(0, permutations, _DRAWS_AT_ONCE):
        drawn = np.tile(x, (min(_DRAWS_AT_ONCE, permutations - start), 1))
        for own in np.split(drawn, edges, axis=1):
            random.permuted(own, axis=1, out=own)
        null = np.abs(drawn @ y)
        reached[0] += (null >= observed).sum(axis=0)
        reached[1] += (np.fmax.reduce(null, axis=1, keepdims=True) >= observed).sum(axis=0)
    is_tested = np.isfinite(observed) & (permutations > 0)
    alone, corrected = np.where(is_tested, p_of_count(reached, permutations), np.nan)
    return alone, corrected


def _standardized(values: Values, groups: Groups) -> Values:
    """Centred in each group, and of length 1."""
    centred = values.astype(float)
    for group in np.unique(groups):
        centred[groups == group] -= centred[groups == group].mean(axis=0)
    length = np.linalg.norm(centred, axis=0)
    return centred / np.where(length > _ROUNDING * np.linalg.norm(values, axis=0), length, np.nan)


def _fisher(r: float | Values) -> Values:
    return np.arctanh(np.clip(r, -1 + _ROUNDING, 1 - _ROUNDING))
