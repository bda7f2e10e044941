"""The Fourier transform of tapered epochs: a few bins as one matrix product, or all power."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_SLACK = 0.05  # bins. At an odd sampling rate, an epoch is not exactly as long as was asked


def band_bins(band: Sequence[float], resolution: float) -> NDArray[np.intp]:
    """Those in the band, both ends included."""
    first, last = np.ceil(band[0] / resolution - _SLACK), np.floor(band[1] / resolution + _SLACK)
    return np.arange(max(first, 1), last + 1).astype(np.intp)


def fourier_matrix(length: int, bins: NDArray[np.intp], taper: str) -> NDArray[np.complex128]:
    """(length, bins). It removes an epoch's mean, and applies a taper of unit energy."""
    turns = 2 * np.pi * np.arange(length) / length
    window = 1 - np.cos(turns) if taper == "hann" else np.ones(length)
    matrix = (window / np.linalg.norm(window))[:, None] * np.exp(-1j * np.outer(turns, bins))
    return matrix - matrix.mean(axis=0)


def hann_power(signals: NDArray[np.float64]) -> NDArray[np.float64]:
    """Along the last axis, about each signal's mean. It is not scaled, so it is for ratios."""
    centred = signals - signals.mean(axis=-1, keepdims=True)
    return np.abs(np.fft.rfft(centred * np.hanning(signals.shape[-1]))) ** 2
