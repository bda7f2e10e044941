"""What the bootstrap places of peaks say: whether two differ, and whether one has two modes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, special

from sylvian.stats.permutations import permutation_p

Floats = NDArray[np.float64]

FEWEST_SUBJECTS = 5
# The variance (mm²) of the difference of two places that are each rounded to 1 mm. It keeps the
# covariance regular where peaks are held by the edge of the grid.
_ROUNDING = 2 / 12

SMALLEST_MODE = 0.1  # of the resamples
DEEPEST_VALLEY = 0.5  # of the density at the lower mode
NEAREST_MODES = 10.0  # mm
_SMOOTHING, _BIN = 2.0, 0.25  # mm


@dataclass(frozen=True)
class LocationTest:
    """The null hypothesis is that the two peaks of the population's maps coincide."""

    f: float  # with 3 and subjects - 3 degrees of freedom
    p: float
    distance_bound: float  # mm: no point of the difference's confidence ellipsoid is further out


def compare_locations(differences: Floats, n_subjects: int, alpha: float = 0.05) -> LocationTest:
    """`differences` is (draws, 3), in mm, between two peaks in the same resamples.

    `f` is scaled to be Hotelling's statistic of the subjects wherever a peak's place is linear in
    their maps. The confidence level of the bound is 1 - `alpha`.
    """
    mean, covariance = _moments(differences)
    scale = (n_subjects - 3) / (3 * n_subjects)
    f = scale * float(mean @ np.linalg.solve(covariance, mean))
    critical = special.fdtri(3, n_subjects - 3, 1 - alpha) / scale
    bound = np.linalg.norm(mean) + np.sqrt(critical * np.linalg.eigvalsh(covariance)[-1])
    return LocationTest(f, float(special.fdtrc(3, n_subjects - 3, f)), float(bound))


def compare_as_published(differences: Floats) -> tuple[float, float]:
    """F and p as by Bourguignon et al. (2018), with 3 and draws - 2 degrees of freedom.

    That takes the covariance for known, though it rests on the subjects alone.
    """
    (mean, covariance), draws = _moments(differences), len(_found(differences))
    f = float(mean @ np.linalg.solve(covariance, mean)) * (draws - 2) / (3 * draws)
    return f, float(special.fdtrc(3, draws - 2, f))


def _moments(differences: Floats) -> tuple[Floats, Floats]:
    differences = _found(differences)
    return differences.mean(axis=0), np.cov(differences.T) + _ROUNDING * np.eye(3)


@dataclass(frozen=True, eq=False)
class Modes:
    places: Floats  # (1 or 2, 3): the median of each, the larger first
    shares: Floats  # of the resamples


def find_modes(places: Floats) -> Modes:
    """Two modes are sizeable, far apart, and parted by a valley along the cloud's longest axis.

    It is a rule, not a test. A test of unimodality would take the draws for independent data, and
    reject for any cloud once there were enough of them. `p_two_clusters` tests the subjects.
    """
    places = _found(places)
    along = _along_longest_axis(places)
    bins = ((along - along.min()) / _BIN).astype(int)
    shares = np.bincount(bins) / len(bins)
    density = ndimage.gaussian_filter1d(shares, _SMOOTHING / _BIN, mode="constant")
    lower_mode = np.minimum(*(np.maximum.accumulate(density[::way])[::way] for way in (1, -1)))
    is_sizeable = np.abs(np.cumsum(shares) - 0.5) <= 0.5 - SMALLEST_MODE
    depths = np.where(is_sizeable, density / lower_mode, 1)
    if depths.min() <= DEEPEST_VALLEY:
        below = bins <= depths.argmin()
        sides = sorted([below, ~below], key=lambda side: -side.sum())
        medians = np.array([np.median(places[side], axis=0) for side in sides])
        if np.linalg.norm(medians[0] - medians[1]) >= NEAREST_MODES:
            return Modes(medians, np.mean(sides, axis=1))
    return Modes(np.median(places, axis=0)[None], np.ones(1))


def p_two_clusters(places: Floats, draws: int, random: np.random.Generator) -> float:
    """`places` is (subjects, 3). The null hypothesis is that they come from one normal cloud.

    The statistic is the share of the variance along the longest axis that the best cut explains.
    """
    places = _found(places)
    spread = np.sqrt(np.linalg.eigvalsh(np.cov(places.T)).clip(0) + _ROUNDING)
    null = _best_cut(random.standard_normal((draws, *places.shape)) * spread)
    return float(permutation_p(_best_cut(places), null))


def _found(places: Floats) -> Floats:
    """Without the maps that have no maximum."""
    return places[np.isfinite(places).all(axis=1)]


def _best_cut(places: Floats) -> Floats:
    along = np.sort(_along_longest_axis(places))
    n = along.shape[-1]
    below = np.arange(1, n)
    between = np.cumsum(along, axis=-1)[..., :-1] ** 2 * n / (below * (n - below))
    return between.max(axis=-1) / (np.sum(along**2, axis=-1) + n * _ROUNDING)


def _along_longest_axis(places: Floats) -> Floats:
    centred = places - places.mean(axis=-2, keepdims=True)
    return (centred @ np.linalg.eigh(centred.mT @ centred)[1])[..., -1]
