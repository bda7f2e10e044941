"""The cross-spectral density of a band, for beamforming."""

import numpy as np
from numpy.typing import NDArray

from sylvian.spectra.morlet import ENVELOPE_SD, morlet_matrix
from sylvian.streaming import release

_TRIALS_AT_ONCE = 16


def band_csd(
    trials: NDArray[np.floating], sfreq: float, frequencies: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The real part of the Morlet cross-spectral density of (trials, channels, samples).

    It is averaged over trials, frequencies and `csd_samples`, and scaled as by MNE's `csd_morlet`.
    """
    n_trials, n_channels, n_samples = trials.shape
    samples = csd_samples(n_samples, sfreq)
    basis = csd_basis(n_samples, sfreq, frequencies)

    total = np.zeros((n_channels, n_channels))
    for start in range(0, n_trials, _TRIALS_AT_ONCE):
        batch = trials[start : start + _TRIALS_AT_ONCE].swapaxes(0, 1).astype(float, order="C")
        scores = (batch.reshape(-1, n_samples) @ basis).reshape(n_channels, -1)
        total += scores @ scores.T
        release(trials)
    return total / (n_trials * len(frequencies) * len(samples) * sfreq)


def csd_basis(
    n_samples: int, sfreq: float, frequencies: NDArray[np.float64]
) -> NDArray[np.float64]:
    """(samples, waveforms): products of trials' scores on these sum to the density, unscaled."""
    samples = csd_samples(n_samples, sfreq)
    wavelets = morlet_matrix(n_samples, sfreq, np.asarray(frequencies, float), samples)
    rows = np.vstack([wavelets.real, wavelets.imag]).reshape(-1, n_samples)
    # The wavelets overlap so much that a few dozen waveforms give the same sum of products.
    _, strengths, waveforms = np.linalg.svd(rows, full_matrices=False)
    return (waveforms.T * strengths)[:, strengths > 1e-5 * strengths[0]]


def csd_samples(n_samples: int, sfreq: float) -> NDArray[np.intp]:
    """Samples a wavelet width apart, away from the ends, where drifts would leak into the band."""
    width = ENVELOPE_SD * sfreq
    margin = min(round(3 * width), n_samples // 3)
    return np.arange(margin, n_samples - margin, max(int(width), 1))
