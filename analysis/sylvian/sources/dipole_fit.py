"""The one dipole that best explains each scalp map: a coarse grid, then Levenberg-Marquardt.

All maps are fitted at once. Moments are linear, so only the three coordinates are searched.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.sources.dipole_head import DipoleHead
from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]

GRID = 0.012  # m between the places that are tried first
_NUDGE = 1e-6  # m, for derivatives
_SETTLED = 2e-5  # m, the step at which a dipole has arrived
_MOST_STEPS = 60
_AT_LIMIT = 1 - 1e-4


@dataclass(frozen=True, eq=False)
class Dipoles:
    positions: Floats  # (maps, 3), in m
    moments: Floats  # (maps, 3), in A m for maps in V
    residual_variance: Floats  # the squares left over, as a fraction of the map's own
    inside: NDArray[np.bool_]  # false for one that would leave the brain, and stopped at its edge


def fit_dipoles(head: DipoleHead, maps: Floats) -> Dipoles:
    """`maps` is (electrodes, maps), in any reference. Maps and model get the average one.

    A map that is the same at all electrodes has a residual variance of 1, and is not inside.
    """
    centred = (maps - maps.mean(axis=0)).T
    is_flat = np.ptp(maps, axis=0) <= 1e-10 * np.abs(maps).max(axis=0)
    targets = unit_vectors(centred) * ~is_flat[:, None]
    positions = _refine(head, targets, _best_of_grid(head, targets))
    gains = _referenced_gains(head, positions)
    moments = _moments(gains, centred * ~is_flat[:, None])
    left = np.where(is_flat, 1, np.sum(_misfit(gains, targets) ** 2, axis=1))
    return Dipoles(positions, moments, left, (head.reach(positions) < _AT_LIMIT) & ~is_flat)


def _best_of_grid(head: DipoleHead, targets: Floats) -> Floats:
    steps = np.arange(-8, 9) * GRID
    offsets = np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(-1, 3)
    grid = head.centre + offsets[np.linalg.norm(offsets, axis=1) < steps[-1]]
    grid = grid[head.reach(grid) < 1]
    bases = np.linalg.qr(_referenced_gains(head, grid).swapaxes(1, 2))[0]
    explained = np.sum((targets @ bases) ** 2, axis=2)
    return grid[explained.argmax(axis=0)]


def _refine(head: DipoleHead, targets: Floats, positions: Floats) -> Floats:
    misfit, slopes = _linearized(head, targets, positions)
    damping = np.full(len(targets), 1e-3)
    moving = np.flatnonzero(targets.any(axis=1))
    for _ in range(_MOST_STEPS):
        if not len(moving):
            break
        here = positions[moving]
        step = _step(head, here, misfit[moving], slopes[moving], damping[moving])
        tried = head.confined(here + step)
        new_misfit, new_slopes = _linearized(head, targets[moving], tried)
        better = np.sum(new_misfit**2, axis=1) < np.sum(misfit[moving] ** 2, axis=1)
        moved = moving[better]
        positions[moved] = tried[better]
        misfit[moved], slopes[moved] = new_misfit[better], new_slopes[better]
        damping[moving] *= np.where(better, 0.3, 10)
        moving = moving[np.linalg.norm(step, axis=1) > _SETTLED]
    return positions


def _step(
    head: DipoleHead, here: Floats, misfit: Floats, slopes: Floats, damping: Floats
) -> Floats:
    """A dipole that presses against the limit slides along it."""
    curvature = slopes @ slopes.swapaxes(1, 2)
    size = np.trace(curvature, axis1=1, axis2=2)[:, None, None]
    curvature += damping[:, None, None] * size * np.eye(3)
    downhill = -slopes @ misfit[..., None]
    reach = head.reach(_with_nudges(here)).reshape(-1, 4)
    outward = unit_vectors(reach[:, 1:] - reach[:, :1])[..., None]
    free, yielding = np.linalg.solve(curvature, np.stack([downhill, outward]))
    excess = np.sum(free * outward, axis=1).clip(0) * (reach[:, :1] >= _AT_LIMIT)
    step = free[..., 0] - yielding[..., 0] * excess / np.sum(yielding * outward, axis=1).clip(1e-30)
    return step / np.maximum(np.linalg.norm(step, axis=1, keepdims=True) / GRID, 1)


def _linearized(head: DipoleHead, targets: Floats, positions: Floats) -> tuple[Floats, Floats]:
    """What is left of each map, and how that changes along x, y and z: (maps, 3, electrodes)."""
    gains = _referenced_gains(head, _with_nudges(positions))
    misfits = _misfit(gains, targets.repeat(4, axis=0)).reshape(len(targets), 4, -1)
    return misfits[:, 0], (misfits[:, 1:] - misfits[:, :1]) / _NUDGE


def _with_nudges(positions: Floats) -> Floats:
    return (positions[:, None] + _NUDGE * np.eye(4, 3, -1)).reshape(-1, 3)


def _referenced_gains(head: DipoleHead, positions: Floats) -> Floats:
    gains = head.gains(positions)
    return gains - gains.mean(axis=2, keepdims=True)


def _moments(gains: Floats, targets: Floats) -> Floats:
    solved = np.linalg.solve(gains @ gains.swapaxes(1, 2), gains @ targets[..., None])
    return np.asarray(solved[..., 0], float)


def _misfit(gains: Floats, targets: Floats) -> Floats:
    return targets - np.einsum("pk,pke->pe", _moments(gains, targets), gains)
