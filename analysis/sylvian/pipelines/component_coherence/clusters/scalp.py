"""Scalp maps of subjects with different electrodes, on common ground."""

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import RBFInterpolator

from sylvian.sources.sphere import fit_sphere
from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]

# The head seen from above, in radians from the vertex, down to just below the 10-20 system's rim.
_RIM = np.radians(100)
_RIGHT, _FRONT = np.meshgrid(*[np.linspace(-_RIM, _RIM, 20)] * 2, indexing="ij")
_POLAR = np.hypot(_RIGHT, _FRONT)
_ON_SCALP = _POLAR <= _RIM
N_SLOPES = 2 * int(_ON_SCALP.sum())
_SHRINK = np.sin(_POLAR) / _POLAR
_GRID = np.stack([_RIGHT * _SHRINK, _FRONT * _SHRINK, np.cos(_POLAR)], axis=-1)


def standardized(maps: Floats) -> Floats:
    """(maps, channels) in the average reference, with an RMS of 1 and the peak positive."""
    centred = maps - maps.mean(axis=1, keepdims=True)
    peaks = np.take_along_axis(centred, np.abs(centred).argmax(axis=1, keepdims=True), axis=1)
    return unit_vectors(centred * np.sign(peaks)) * np.sqrt(maps.shape[1])


def directions_of(positions: Floats) -> Floats:
    return unit_vectors(positions - fit_sphere(positions).centre)


def interpolated(maps: Floats, directions: Floats, wanted: Floats) -> Floats:
    """(maps, wanted), by thin-plate splines. A little smoothing lets two electrodes coincide."""
    return RBFInterpolator(directions, maps.T, smoothing=1e-6)(wanted).T


def gradients(maps: Floats, directions: Floats) -> Floats:
    """(maps, features) of length 1: the slopes to the right and to the front, all over the grid."""
    images = interpolated(maps, directions, _GRID.reshape(-1, 3)).reshape(-1, *_POLAR.shape)
    slopes = np.array(np.gradient(images, axis=(1, 2)))
    return unit_vectors(np.hstack(list(slopes[:, :, _ON_SCALP])))


def right_share(slopes: Floats) -> Floats:
    """How much of the power of each map's `gradients` is over the right half of the head."""
    return np.sum(slopes[:, np.tile(_RIGHT[_ON_SCALP] > 0, 2)] ** 2, axis=1)


def aligning_signs(slopes: Floats) -> Floats:
    """The signs that turn maps towards what they have in common. Most keep their own."""
    shared = np.linalg.eigh(slopes @ slopes.T)[1][:, -1]
    return np.where(shared * shared.sum() < 0, -1.0, 1.0)
