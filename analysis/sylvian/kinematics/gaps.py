"""Lost samples and tracking errors: short stretches are filled, and long ones marked."""

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, ndimage

from sylvian.timing import runs

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_FASTEST = 8.0  # Hz. No articulator swings through its whole range more often
_SPIKE_WIDTHS = (0.012, 0.03)  # s
_NOISE_SDS = 8
_LEAST_SPIKE = 0.15  # of the sensor's range, in slow tracks
_FILL_CUTOFF = 25.0  # Hz; a fill follows the track up to here, and not its noise
_THIRD_DIFFERENCE = (-1, 3, -3, 1)


def bridged(values: Floats, missing: Mask) -> Floats:
    """(samples, axes) with straight lines over what is missing, so that filters can run."""
    if missing.all() or not missing.any():
        return np.where(missing[:, None], 0.0, values)
    everywhere, known = np.arange(len(values)), np.flatnonzero(~missing)
    return np.column_stack([np.interp(everywhere, known, axis[known]) for axis in values.T])


def noise_of(values: Floats) -> Floats:
    """The SD of each axis's white noise, from second differences, which movement hardly enters."""
    return np.median(np.abs(np.diff(values, 2, axis=0)), axis=0) / (0.6745 * np.sqrt(6))


def find_spikes(position: Floats, sfreq: float) -> Mask:
    """Samples of one sensor (samples, 3) that leave its path and return too fast to be movement."""
    missing = np.isnan(position.sum(axis=1))
    spikes = np.zeros(len(position), bool)
    if (~missing).sum() < 10:
        return spikes
    whole, known = bridged(position, missing), position[~missing]
    extent = np.ptp(np.percentile(known, [1, 99], axis=0), axis=0).max()
    for half in {max(1, round(width * sfreq)) for width in _SPIKE_WIDTHS}:
        bend = extent * (np.pi * _FASTEST * half / sfreq) ** 2
        for axis, noise in zip(whole.T, noise_of(known), strict=True):
            path = ndimage.median_filter(axis, 2 * half + 1, mode="nearest")
            spikes |= np.abs(axis - path) > max(bend + _NOISE_SDS * noise, 1e-6 * abs(axis[0]))
    if sfreq < 10 * _FASTEST:
        spikes |= _unlike_their_neighbours(whole, _LEAST_SPIKE * extent, round(sfreq / 2) + 5)
    return spikes & ~missing


def _unlike_their_neighbours(position: Floats, least: float, half: int) -> Mask:
    """In slow tracks a true peak stands out as far as a spike, but it lies on the cubic through
    the four samples around it."""
    misfit = np.pad(np.linalg.norm(np.diff(position, 4, axis=0), axis=1) / 6, 2)
    usual = ndimage.percentile_filter(misfit, 60, 2 * half + 1)
    is_worst = misfit == ndimage.maximum_filter1d(misfit, 5)
    return is_worst & (misfit > np.maximum(least, _NOISE_SDS * usual))


def find_jumps(position: Floats) -> Mask:
    """The sample after each lone step that dwarfs all movement, as when a tracker loses its fit."""
    steps = np.linalg.norm(np.diff(position, axis=0), axis=1)
    rare = min(20 + len(steps) // 5000, len(steps) // 2)  # what happens more often is no accident
    around = ndimage.median_filter(steps, 7, mode="mirror")
    jumps = steps > 5 * np.maximum(np.partition(steps, -rare)[-rare], around)
    return np.r_[False, jumps]


def fill_gaps(position: Floats, sfreq: float, longest: float) -> tuple[Floats, Mask]:
    """One sensor (samples, 3) with no NaN left, and where its values are only a stand-in.

    Gaps of up to `longest` seconds between known samples are filled by the smoothest curve.
    """
    missing = np.isnan(position.sum(axis=1))
    short = np.zeros_like(missing)
    for start, stop in runs(missing):
        is_inside = start > 0 and stop < len(missing)
        short[start:stop] = is_inside and stop - start <= longest * sfreq + 1e-6
    filled = bridged(position, missing)
    if short.any() and (~missing).sum() >= len(_THIRD_DIFFERENCE):
        filled[short] = _smoothest(filled, ~short, sfreq)[short]
    return filled, missing & ~short


def _smoothest(values: Floats, known: Mask, sfreq: float) -> Floats:
    """Whittaker's smoother on third differences. Unlike a line, it restores a peak in a gap."""
    count, penalty = len(values), min(sfreq / (2 * np.pi * _FILL_CUTOFF), 30) ** 6
    bands = np.zeros((4, count))
    for i, first in enumerate(_THIRD_DIFFERENCE):
        for lag, second in enumerate(_THIRD_DIFFERENCE[i:]):
            bands[lag, i : count - 3 + i] += penalty * first * second
    bands[0] += known
    mean = values.mean(axis=0)
    return mean + linalg.solveh_banded(bands, (values - mean) * known[:, None], lower=True)
