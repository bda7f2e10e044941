"""A subdural grid over the template's speech areas, and what it records besides the brain."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.simulate.signals import pink_noise, rhythm
from sylvian.sources import template
from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]

ROWS, COLUMNS, SPACING = 7, 7, 10.0  # mm
STG, IFG, MFG = "STG", "IFG", "MFG"
VENTRAL_PRECENTRAL, DORSAL_PRECENTRAL = "ventral precentral", "dorsal precentral"
VENTRAL_POSTCENTRAL, DORSAL_POSTCENTRAL = "ventral postcentral", "dorsal postcentral"

_PIVOT, _RADIUS = np.array([0.0, -15.0, 10.0]), 63.0  # of a sphere that follows the side, mm
_MIDDLE = np.array([10.0, 10.0])  # of a grid: how far before and above the pivot, mm
_SHIFT, _TURN, _JITTER = 6.0, 0.35, 0.6  # the most in mm and in radians, and an SD in mm
_BRIDGED = 0.07  # radians: a grid lies on the highest point within this angle, not in a sulcus
# Sulci as seen from the side, in MNI mm. The first coordinate rises along each.
_SYLVIAN_Y_Z = ([-45, -30, -15, 0, 15, 30], [24, 17, 10, 2, -7, -18])
_TEMPORAL_Y_Z = ([-55, -40, -25, -10, 5, 20], [12, 3, -4, -11, -19, -30])
_FRONTAL_Y_Z = ([15, 45], [32, 16])
_CENTRAL_Z_Y = ([10, 28, 38, 48, 68], [-4, -7, -12, -17, -28])
_GYRUS, _DORSAL_FROM = 16.0, 40.0  # the width of each central gyrus, and the height that parts it

_MAINS, _HUM_VOLTS = 60.0, (30e-6, 12e-6, 4e-6)  # at each harmonic
_REFERENCE_VOLTS = 20e-6
_SPIKE_VOLTS, _SPIKES_PER_SECOND = 500e-6, 0.4


@dataclass(frozen=True, eq=False)
class Grid:
    names: list[str]
    positions: Floats  # (electrodes, 3), in MNI305 mm
    regions: list[str]


def place_grid(rng: np.random.Generator, hemisphere: str) -> Grid:
    """Each is shifted and turned a little, so that no two cover the same cortex."""
    steps = np.indices((ROWS, COLUMNS)).reshape(2, -1).T[:, ::-1]
    flat = SPACING * (steps - steps.mean(axis=0)) + rng.normal(0, _JITTER, steps.shape)
    turned = (flat @ [1, 1j]) * np.exp(1j * rng.uniform(-_TURN, _TURN))
    forward, up = (_MIDDLE + rng.uniform(-_SHIFT, _SHIFT, 2))[:, None]
    azimuth, elevation = (turned.real + forward) / _RADIUS, (turned.imag + up) / _RADIUS
    side = -1 if hemisphere == "lh" else 1
    directions = unit_vectors(
        np.column_stack([side * np.cos(azimuth), np.sin(azimuth), np.tan(elevation)])
    )
    pial = template.surface("pial", hemisphere).positions - _PIVOT
    beneath = directions @ unit_vectors(pial).T > np.cos(_BRIDGED)
    heights = np.where(beneath, directions @ pial.T, 0).max(axis=1)
    positions = _PIVOT + directions * heights[:, None]
    names = [f"G{number}" for number in range(1, len(positions) + 1)]
    return Grid(names, positions, [_region(y, z) for _, y, z in positions])


def common_noise(rng: np.random.Generator, n_samples: int, sfreq: float) -> Floats:
    """What the reference adds to every electrode alike: its own 1/f noise, and a wavering hum."""
    phase = 2 * np.pi * _MAINS * np.arange(n_samples) / sfreq
    hum = sum(volts * np.sin(order * phase) for order, volts in enumerate(_HUM_VOLTS, 1))
    wavering = 1 + 0.3 * rhythm(rng, (n_samples,), sfreq, peak=0, width=1)
    return hum * wavering + _REFERENCE_VOLTS * pink_noise(rng, (n_samples,), sfreq)


def spikes(rng: np.random.Generator, n_samples: int, sfreq: float) -> Floats:
    """Epileptiform discharges at random times: a sharp peak, then a slow wave."""
    times = np.arange(-0.1, 0.5, 1 / sfreq)
    shape = 0.35 * np.exp(-(((times - 0.16) / 0.09) ** 2)) - np.exp(-np.abs(times) / 0.012)
    train = rng.random(n_samples) < _SPIKES_PER_SECOND / sfreq
    return _SPIKE_VOLTS * np.convolve(train * rng.uniform(0.5, 1, n_samples), shape, "same")


def _region(y: float, z: float) -> str:
    if z < np.interp(y, *_SYLVIAN_Y_Z):
        return STG if z > np.interp(y, *_TEMPORAL_Y_Z) else "MTG"
    ahead, dorsal = y - np.interp(z, *_CENTRAL_Z_Y), z > _DORSAL_FROM
    if ahead > _GYRUS:
        return IFG if z < np.interp(y, *_FRONTAL_Y_Z) else MFG
    if ahead > 0:
        return DORSAL_PRECENTRAL if dorsal else VENTRAL_PRECENTRAL
    if ahead > -_GYRUS:
        return DORSAL_POSTCENTRAL if dorsal else VENTRAL_POSTCENTRAL
    return "SMG"
