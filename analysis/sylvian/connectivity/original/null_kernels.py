"""Band-averaged wPLI for many pairs of surrogates, without ever storing a cross-spectrum.

Coefficients are float32 of shape (frequencies, real and imaginary, signals, surrogates, trials).
"""

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]


@numba.njit(cache=True, nogil=True, inline="always", error_model="numpy")
def _wpli(signed: np.float32, absolute: np.float32) -> float:
    return float(abs(signed) / absolute) if absolute > 0 else 0.0


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def paired_wpli(coefficients: Floats, first: int, second: int, out: Floats) -> None:
    """out[i]: surrogate i of the first signal against surrogate i of the second."""
    n_frequencies, _, _, n_surrogates, n_trials = coefficients.shape
    for i in range(n_surrogates):
        total = 0.0
        for f in range(n_frequencies):
            x_re, x_im = coefficients[f, 0, first, i], coefficients[f, 1, first, i]
            y_re, y_im = coefficients[f, 0, second, i], coefficients[f, 1, second, i]
            signed = absolute = np.float32(0)
            for trial in range(n_trials):
                lag = x_im[trial] * y_re[trial] - x_re[trial] * y_im[trial]
                signed += lag
                absolute += abs(lag)
            total += _wpli(signed, absolute)
        out[i] = total / n_frequencies


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def crossed_wpli(coefficients: Floats, first: int, second: int, out: Floats) -> None:
    """out[i * surrogates + j]: surrogate i of the first signal against j of the second."""
    n_frequencies, _, _, n, n_trials = coefficients.shape
    out[:] = 0
    for f in range(n_frequencies):
        x_re, x_im = coefficients[f, 0, first], coefficients[f, 1, first]
        y_re, y_im = coefficients[f, 0, second], coefficients[f, 1, second]
        for i in range(n):
            # Two partners at a time share the loads of x. An odd last one is its own partner.
            for j in range(0, n, 2):
                k = min(j + 1, n - 1)
                signed_j = absolute_j = signed_k = absolute_k = np.float32(0)
                for trial in range(n_trials):
                    lag_j = x_im[i, trial] * y_re[j, trial] - x_re[i, trial] * y_im[j, trial]
                    lag_k = x_im[i, trial] * y_re[k, trial] - x_re[i, trial] * y_im[k, trial]
                    signed_j += lag_j
                    absolute_j += abs(lag_j)
                    signed_k += lag_k
                    absolute_k += abs(lag_k)
                out[i * n + j] += _wpli(signed_j, absolute_j)
                if k > j:
                    out[i * n + k] += _wpli(signed_k, absolute_k)
    out /= n_frequencies
