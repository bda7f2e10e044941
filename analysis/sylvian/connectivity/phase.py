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


def coherency(cross: Spectra, first_power: Values, second_power: Values) -> Spectra:
    """The mean cross-spectrum over the root of both signals' mean power."""
    return _ratio(cross.mean(axis=0), np.sqrt(first_power) * np.sqrt(second_power))


def phase_slope_index(coherencies: Spectra) -> Values:
    """Phase slope index from the coherency at rising frequencies, first axis (Nolte et al., 2008).

    Positive when X leads, whatever the sign of either signal. It is not divided by its standard
    error, and is undefined (NaN) for a single frequency.
    """
    if len(coherencies) < 2:
        return np.full(coherencies.shape[1:], np.nan)
    return np.imag(np.sum(np.conj(coherencies[:-1]) * coherencies[1:], axis=0))


def _ratio(numerator: NDArray, denominator: NDArray) -> NDArray:
    return np.divide(numerator, denominator, out=np.zeros_like(numerator), where=denominator != 0)
