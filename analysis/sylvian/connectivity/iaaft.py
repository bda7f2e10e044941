"""Iterative amplitude-adjusted Fourier transform surrogates (Schreiber and Schmitz, 1996).

A surrogate has exactly the values of its series and very nearly its spectrum, with new phases.
`LANES` series at a time go through all iterations in float32, without leaving a core's own cache.
Two of them share each complex FFT. To be ranked, value and position share one integer.

The cached kernel holds copies of the FFT and the sort: after editing those, delete `*.nbi`.
"""

import math

import numba
import numpy as np
from numpy.typing import NDArray
from scipy import fft

from sylvian.connectivity.draws import ITERATIONS
from sylvian.connectivity.lane_fft import Plan, plan_fft, transform
from sylvian.connectivity.lane_sort import sort_lanes, sorting_network
from sylvian.lanes import LANES, load, store, times_i, truncated, workspace

Floats = NDArray[np.float32]
Keys = NDArray[np.int32]

_LARGEST_KEY = 2.1e9  # leaves room for rounding in an int32


class Iaaft:
    """Draws surrogates of each row of (series, samples)."""

    def __init__(self, series: NDArray[np.floating]) -> None:
        self._mean = series.mean(axis=1, keepdims=True, dtype=float)
        centred = series - self._mean
        # Each row is brought to unit size, since squares of tesla underflow in float32.
        self._size = np.abs(centred).max(axis=1, keepdims=True)
        # A NaN must not become a position. It comes back with the mean.
        unit = np.nan_to_num(centred / np.where(self._size > 0, self._size, 1)).astype(np.float32)
        self._values = _in_lanes(np.sort(unit, axis=1))
        # No value exceeds its series' norm, so after the inverse FFT each one fits a key.
        norms = np.maximum(np.linalg.norm(unit, axis=1, keepdims=True), 1)
        self._amplitudes = _in_lanes(
            np.abs(fft.rfft(unit)) * (_LARGEST_KEY / unit.shape[1] / norms)
        )

    def draw(self, rng: np.random.Generator) -> NDArray[np.float64]:
        """One new surrogate of every row."""
        length = self._values.shape[1]
        plan, network = plan_fft(length), sorting_network(length)
        surrogates = rng.random((len(self._size), length), dtype=np.float32)
        work = workspace(2, len(plan.roots), dtype=np.float32)
        keys = workspace(length + 1, dtype=np.int32)
        keys[length] = np.iinfo(np.int32).max
        position_mask = (1 << (length - 1).bit_length()) - 1
        _iterate(
            surrogates,
            self._values,
            self._amplitudes,
            plan,
            network,
            position_mask,
            ITERATIONS,
            work[0],
            work[1],
            keys,
        )
        return surrogates * self._size + self._mean


def _in_lanes(rows: Floats) -> Floats:
    """(series, samples) as (batches, samples, LANES), filled up with zeros."""
    lanes = workspace(-(-len(rows) // LANES), rows.shape[1], dtype=np.float32)
    for lane in range(LANES):
        taken = rows[lane::LANES]
        lanes[: len(taken), :, lane] = taken
    return lanes


@numba.njit(cache=True, nogil=True)
def _iterate(
    surrogates: Floats,
    values: Floats,
    amplitudes: Floats,
    plan: Plan,
    network: NDArray[np.uint32],
    position_mask: int,
    iterations: int,
    series: Floats,
    spare: Floats,
    keys: Keys,
) -> None:
    """Turn random numbers between 0 and 1 into surrogates, in place, a batch at a time."""
    length = surrogates.shape[1]
    for batch in range(len(values)):
        first = batch * LANES
        used = len(surrogates) - first if batch == len(values) - 1 else LANES
        for lane in range(used):
            for position in range(length):
                spare[plan.rows[position], lane] = surrogates[first + lane, position] * _LARGEST_KEY
        for iteration in range(iterations + 1):
            if iteration:  # the first round only shuffles
                transform(series, spare, plan)
                _set_amplitudes(series, plan.rows, amplitudes[batch], spare)
                transform(spare, series, plan)
            _pack(spare, plan.rows, position_mask, keys)
            sort_lanes(keys, network)
            _place(keys, position_mask, values[batch], series)
        for lane in range(used):
            for position in range(length):
                surrogates[first + lane, position] = series[position, lane]


@numba.njit(error_model="numpy")
def _set_amplitudes(
    spectrum: Floats, rows: NDArray[np.intp], amplitudes: Floats, out: Floats
) -> None:
    """The spectrum comes out reversed, so that its transform is the inverse."""
    for k in range(len(amplitudes)):
        mirror = len(rows) - k if k else 0
        positive, negative = load(spectrum, rows[k]), load(spectrum, rows[mirror])
        # Each lane is now one real series. The offset gives an empty bin the phase 0.
        real, imaginary = positive + negative + 1e-15, times_i(negative - positive, 1)
        gain = load(amplitudes, k) / math.sqrt(real * real + imaginary * imaginary + 1e-36)
        real, imaginary = real * gain, times_i(imaginary * gain, 1)
        store(out, mirror, real + imaginary)
        store(out, k, real - imaginary)


@numba.njit
def _pack(template: Floats, rows: NDArray[np.intp], position_mask: int, keys: Keys) -> None:
    """The value in fixed point in the high bits, the position in the low ones."""
    for position in range(len(rows)):
        store(keys, position, truncated(load(template, rows[position])) & ~position_mask | position)


@numba.njit
def _place(keys: Keys, position_mask: int, values: Floats, out: Floats) -> None:
    for rank in range(len(values)):
        for lane in range(LANES):
            out[np.uint32(keys[rank, lane] & position_mask), lane] = values[rank, lane]
