"""Phase coupling across trials.

Every measure takes the cross-spectrum S = X conj(Y) with trials first, and is unchanged by the
scale of either signal. A positive imaginary part means that X leads Y.
"""

import numpy as np
from numpy.typing import NDArray

Spectra = NDArray[np.complex128]
Values = NDArray[np.float64]


def cross_spectrum(first: Spectra, second: Spectra) -> Spectra:
    return first * second.conj()


def wpli(cross: Spectra) -> Values:
    """Weighted phase lag index, |mean Im S| / mean |Im S|, in [0, 1] (Vinck et al., 2011)."""
    return _ratio(np.abs(cross.imag.sum(axis=0)), np.abs(cross.imag).sum(axis=0))


def debiased_wpli(cross: Spectra) -> Values:
    """The debiased estimator of squared wPLI, in [-1, 1] and near 0 on noise (Vinck et al.)."""
    squares = np.square(cross.imag).sum(axis=0)
    return _ratio(
        cross.imag.sum(axis=0) ** 2 - squares, np.abs(cross.imag).sum(axis=0) ** 2 - squares
    )


def dpli(cross: Spectra) -> Values:
    """Directed phase lag index: the share of trials in which X leads (Stam and van Straaten, 2012).

    It turns into 1 - dPLI when either signal changes sign.
    """
    return np.heaviside(cross.imag, 0.5).mean(axis=0)


def phase_slope_index(first: Spectra, second: Spectra) -> Values:
    """Phase slope index (times,) of coefficients (trials, frequencies, times) (Nolte et al., 2008).

    Positive when the first signal leads, whatever the sign of either. It is not divided by its
    standard error, and is undefined (NaN) for a single frequency.
    """
    if first.shape[1] < 2:
        return np.full(first.shape[2:], np.nan)
    amplitudes = [np.sqrt(np.mean(np.abs(signal) ** 2, axis=0)) for signal in (first, second)]
    coherency = _ratio(cross_spectrum(first, second).mean(axis=0), amplitudes[0] * amplitudes[1])
    return np.imag(np.sum(np.conj(coherency[:-1]) * coherency[1:], axis=0))


def _ratio(numerator: NDArray, denominator: NDArray) -> NDArray:
    return np.divide(numerator, denominator, out=np.zeros_like(numerator), where=denominator != 0)
