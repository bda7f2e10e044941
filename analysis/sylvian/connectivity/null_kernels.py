"""Band-averaged wPLI for many pairs of surrogates, without ever storing a cross-spectrum.

Coefficients are float32 of (signals, times, frequencies, real and imaginary, batches, trials,
LANES). Each lane is a surrogate, so that the sums over trials stay in registers throughout.
"""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from sylvian.lanes import LANES, filled, load, store, where_above

Floats = NDArray[np.float32]


@numba.njit
def _wpli(signed: Any, absolute: Any) -> Any:
    zero = filled(np.float32(0))
    return where_above(absolute, zero, abs(signed) / absolute, zero)


@numba.njit(cache=True, nogil=True)
def paired_wpli(coefficients: Floats, time: int, edges: NDArray[np.intp], sums: Floats) -> None:
    """Add each frequency's wPLI to `sums` (edges, 1, batches, LANES), for like surrogates."""
    _, _, n_frequencies, _, n_batches, n_trials, _ = coefficients.shape
    for f in range(n_frequencies):
        for edge in range(len(edges)):
            x, y = coefficients[edges[edge, 0], time, f], coefficients[edges[edge, 1], time, f]
            for batch in range(n_batches):
                signed = absolute = filled(np.float32(0))
                for trial in range(n_trials):
                    re, im = (0, batch, trial), (1, batch, trial)
                    lag = load(x, im) * load(y, re) - load(x, re) * load(y, im)
                    signed, absolute = signed + lag, absolute + abs(lag)
                place = edge, 0, batch
                store(sums, place, load(sums, place) + _wpli(signed, absolute))


@numba.njit(cache=True, nogil=True)
def crossed_wpli(coefficients: Floats, time: int, edges: NDArray[np.intp], sums: Floats) -> None:
    """Add each frequency's wPLI to `sums` (edges, surrogates, batches, LANES), for every pair."""
    _, _, n_frequencies, _, n_batches, n_trials, _ = coefficients.shape
    n_surrogates = sums.shape[1]
    for f in range(n_frequencies):
        for edge in range(len(edges)):
            x, y = coefficients[edges[edge, 0], time, f], coefficients[edges[edge, 1], time, f]
            for i in range(0, n_surrogates, 4):  # four of x share each load of y
                x_re, x_im, lane = x[0, i // LANES], x[1, i // LANES], i % LANES
                for batch in range(n_batches):
                    s0 = s1 = s2 = s3 = a0 = a1 = a2 = a3 = filled(np.float32(0))
                    for trial in range(n_trials):
                        y_re, y_im = load(y, (0, batch, trial)), load(y, (1, batch, trial))
                        lag = y_re * x_im[trial, lane] - y_im * x_re[trial, lane]
                        s0, a0 = s0 + lag, a0 + abs(lag)
                        lag = y_re * x_im[trial, lane + 1] - y_im * x_re[trial, lane + 1]
                        s1, a1 = s1 + lag, a1 + abs(lag)
                        lag = y_re * x_im[trial, lane + 2] - y_im * x_re[trial, lane + 2]
                        s2, a2 = s2 + lag, a2 + abs(lag)
                        lag = y_re * x_im[trial, lane + 3] - y_im * x_re[trial, lane + 3]
                        s3, a3 = s3 + lag, a3 + abs(lag)
                    found = _wpli(s0, a0), _wpli(s1, a1), _wpli(s2, a2), _wpli(s3, a3)
                    for row in range(4):
                        if i + row < n_surrogates:
                            place = edge, i + row, batch
                            store(sums, place, load(sums, place) + found[row])
