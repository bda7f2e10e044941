"""Morlet wavelet coefficients, at just the times that are wanted.

They equal MNE's `tfr_array_morlet` with zero-mean wavelets. Written as a matrix, the transform
is one product, and costs nothing for the times that are not reported.
"""

import numpy as np
from mne.time_frequency import morlet
from numpy.typing import NDArray

# f/2 cycles at frequency f: every wavelet has the same Gaussian envelope.
CYCLES_PER_HZ = 0.5
ENVELOPE_SD = CYCLES_PER_HZ / (2 * np.pi)  # seconds


def band_frequencies(low: float, high: float) -> NDArray[np.float64]:
    """From `low` in 1 Hz steps, up to and including `high`."""
    return low + np.arange(int(high - low + 1e-9) + 1, dtype=float)


def morlet_matrix(
    n_samples: int, sfreq: float, frequencies: NDArray[np.float64], samples: NDArray[np.intp]
) -> NDArray[np.complex128]:
    """The transform as a matrix (frequencies, wanted samples, n_samples). Edges are zero-padded."""
    wavelets = morlet(sfreq, frequencies, n_cycles=frequencies * CYCLES_PER_HZ, zero_mean=True)
    matrix = np.zeros((len(frequencies), len(samples), n_samples), complex)
    lags = samples[:, None] - np.arange(n_samples)
    for rows, wavelet in zip(matrix, wavelets, strict=True):
        half = len(wavelet) // 2
        reached = np.abs(lags) <= half
        rows[reached] = wavelet[lags[reached] + half]
    return matrix


def apply_morlet(signals: NDArray[np.floating], matrix: NDArray[np.complex128]) -> NDArray:
    """Coefficients (..., frequencies, times) of real signals (..., n_samples), as complex128."""
    columns = np.ascontiguousarray(matrix.reshape(-1, matrix.shape[-1]).T)
    # Viewing the complex columns as pairs of real ones halves the work.
    flat = signals.reshape(-1, signals.shape[-1]).astype(float, copy=False) @ columns.view(float)
    return flat.view(complex).reshape(*signals.shape[:-1], *matrix.shape[:-1])
