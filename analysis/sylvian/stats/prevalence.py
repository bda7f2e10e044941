"""Bayesian population prevalence (Ince, Paton, Kay and Schyns, 2021).

A share `gamma` of the population has the effect, and always passes a test of level `alpha`. The
rest pass by chance, so a subject passes with probability theta = alpha + (1 - alpha) gamma.
Priors are uniform. Nothing is sampled, so no seed is needed.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

HPDI_MASS = 0.96  # the level that Ince et al. report
_DIFFERENCE_STEPS = 1000


class Estimate(NamedTuple):
    """The posterior mode and its highest posterior density interval."""

    mode: float
    low: float
    high: float


def prevalence_quantile(k: int, n: int, below: float, alpha: float = 0.05) -> float:
    """The prevalence that has the posterior mass `below` under it, when k of n subjects pass."""
    # From the upper tail, which keeps its precision when almost all mass lies under alpha.
    above = (1 - below) * special.betaincc(k + 1, n - k + 1, alpha)
    theta = special.betainccinv(k + 1, n - k + 1, above)
    return float(np.clip((theta - alpha) / (1 - alpha), 0, 1))


@lru_cache(maxsize=4096)
def prevalence(k: int, n: int, alpha: float = 0.05, mass: float = HPDI_MASS) -> Estimate:
    """The prevalence when k of n subjects pass. At a boundary the interval is one-sided."""

    def interval(below: float) -> tuple[float, float]:
        low = prevalence_quantile(k, n, below, alpha) if below else 0.0
        return low, prevalence_quantile(k, n, min(below + mass, 1), alpha)

    def density_gap(below: float) -> float:
        theta = alpha + (1 - alpha) * np.array(interval(below))
        log_density = special.xlogy(k, theta) + special.xlog1py(n - k, -theta)
        return float(np.diff(np.exp(log_density - log_density.max()))[0])

    mode = max(0.0, (k / n - alpha) / (1 - alpha))
    if k == n:
        return Estimate(mode, prevalence_quantile(k, n, 1 - mass, alpha), 1.0)
    if density_gap(0) <= 0:
        return Estimate(mode, *interval(0))
    return Estimate(mode, *interval(optimize.brentq(density_gap, 0, 1 - mass, xtol=1e-14)))


@lru_cache(maxsize=65536)
def prevalence_difference(
    only_first: int, only_second: int, both: int, n: int, alpha: float = 0.05
) -> Estimate:
    """First minus second prevalence, for two tests on the same n subjects. Resolution 0.001."""
    if only_first < only_second:  # so that mirrored counts give exactly mirrored answers
        mode, low, high = prevalence_difference(only_second, only_first, both, n, alpha)
        return Estimate(0.0 - mode, 0.0 - high, 0.0 - low)
    log_smaller, log_larger, log_rest = _integrand(
        both, n - both - only_first - only_second, n, alpha
    )
    positive = log_rest + only_first * log_larger + only_second * log_smaller
    negative = log_rest + only_second * log_larger + only_first * log_smaller
    density = np.exp(np.vstack([negative[:0:-1], positive]) - positive.max()).sum(axis=1)

    differences = np.arange(1 - _DIFFERENCE_STEPS, _DIFFERENCE_STEPS) / _DIFFERENCE_STEPS
    descending = np.sort(density)[::-1]
    cutoff = descending[np.searchsorted(np.cumsum(descending), HPDI_MASS * density.sum())]
    inside = differences[density >= cutoff]
    mode = 0.0 if only_first == only_second else float(differences[density.argmax()])
    return Estimate(mode, float(inside[0]), float(inside[-1]))


@lru_cache(maxsize=32)
def _integrand(both: int, neither: int, n: int, alpha: float) -> tuple[NDArray[np.float64], ...]:
    """Log terms of the posterior over (size of the difference, quadrature node).

    The four outcomes have a Dirichlet posterior, cut off where either test's pass rate falls
    under alpha. For a given difference, the two "only one" rates are `smaller` and `smaller +
    gap`. The "both" rate integrates to a beta tail. What is left is a polynomial in `smaller` on
    each side of alpha, which Gauss-Legendre nodes integrate.
    """
    gap = (1 - alpha) * np.arange(_DIFFERENCE_STEPS)[:, None] / _DIFFERENCE_STEPS
    pieces = (
        (0.0, np.minimum(alpha, 1 - alpha - gap), min(n // 2 + 2, 12 + n // 20)),
        (alpha, np.maximum((1 - gap) / 2 - alpha, 0), min(n // 2 + 2, 100)),
    )
    nodes, weights = [], []
    for start, length, count in pieces:
        unit_nodes, unit_weights = special.roots_sh_legendre(count)
        nodes.append(start + length * unit_nodes)
        weights.append(length * unit_weights)
    smaller, weight = np.hstack(nodes), np.hstack(weights)
    rest = np.maximum(1 - gap - 2 * smaller, 1e-300)
    cut = smaller < alpha
    shortfall = np.minimum((alpha - smaller[cut]) / rest[cut], 1)
    weight[cut] *= special.betainc(neither + 1, both + 1, 1 - shortfall)
    with np.errstate(divide="ignore"):
        log_rest = np.log(weight) + (both + neither + 1) * np.log(rest)
    return np.log(smaller), np.log(smaller + gap), log_rest
