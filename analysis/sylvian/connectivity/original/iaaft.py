"""Iterative amplitude-adjusted Fourier transform surrogates (Schreiber and Schmitz, 1996).

A surrogate has exactly the values of its series and very nearly its spectrum, with new phases.
Many series go through each step at once, in float32. Ranking is the slow step of the plain
algorithm; here value and position share one integer, so that it is a single SIMD sort.
"""

from collections.abc import Sequence

import numba
import numpy as np
from numpy.typing import NDArray
from scipy import fft

from sylvian.connectivity.draws import ITERATIONS

_SAMPLES_AT_ONCE = 32_000  # the working arrays then stay in a core's own cache

Series = NDArray[np.float32]


class Iaaft:
    """Draws surrogates of each row of (series, samples)."""

    def __init__(self, series: NDArray[np.floating]) -> None:
        self._mean = series.mean(axis=1, keepdims=True, dtype=float)
        centred = series - self._mean
        # Each row is brought to unit size, since squares of tesla underflow in float32.
        self._size = np.abs(centred).max(axis=1, keepdims=True)
        unit = (centred / np.where(self._size > 0, self._size, 1)).astype(np.float32)
        self._values = np.sort(unit, axis=1)
        self._amplitudes = np.abs(fft.rfft(unit))

    def draw_each(self, rngs: Sequence[np.random.Generator]) -> NDArray[np.float64]:
        """A new surrogate of every row from each generator, as (generators, series, samples)."""
        surrogates = np.stack([rng.random(self._values.shape, dtype=np.float32) for rng in rngs])
        step = max(8, _SAMPLES_AT_ONCE // surrogates.shape[2] // 8 * 8)
        for start in range(0, surrogates.shape[1], step):
            rows = slice(start, start + step)
            series = np.ascontiguousarray(surrogates[:, rows])
            _iterate(series, self._values[rows], self._amplitudes[rows])
            surrogates[:, rows] = series
        return surrogates * self._size + self._mean

    @property
    def draws_at_once(self) -> int:
        """With few short series, a lone draw spends its time on calling NumPy."""
        return max(1, _SAMPLES_AT_ONCE // self._values.size)


def _iterate(draws: Series, values: Series, amplitudes: Series) -> None:
    """Turn random numbers (draws, series, samples) into surrogates, in place."""
    n_samples = draws.shape[2]
    series, values = draws.reshape(-1, n_samples), np.tile(values, (len(draws), 1))
    position_bits = (n_samples - 1).bit_length()
    keys = np.empty(series.shape, np.int32)

    def take_values_in_order_of(template: Series) -> None:
        _pack(template, position_bits, keys)
        keys.sort(axis=1)
        _place(keys, position_bits, values, series)

    take_values_in_order_of(series)  # a random shuffle
    for _ in range(ITERATIONS):
        spectrum = fft.rfft(series)
        _set_each(spectrum.view(np.float32).reshape(len(draws), -1), amplitudes.ravel())
        take_values_in_order_of(fft.irfft(spectrum, n_samples, overwrite_x=True))


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _set_amplitudes(pairs: Series, amplitudes: Series) -> None:
    for index in range(len(amplitudes)):
        # The offset gives an empty bin the phase 0. Rows have unit size, so it is negligible.
        real, imaginary = pairs[2 * index] + np.float32(1e-15), pairs[2 * index + 1]
        power = max(real * real + imaginary * imaginary, np.float32(1e-30))
        gain = amplitudes[index] / np.sqrt(power)
        pairs[2 * index], pairs[2 * index + 1] = real * gain, imaginary * gain


@numba.njit(cache=True, nogil=True)
def _set_each(draws: Series, amplitudes: Series) -> None:
    for draw in range(len(draws)):
        _set_amplitudes(draws[draw], amplitudes)


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _pack(template: Series, position_bits: int, keys: NDArray[np.int32]) -> None:
    """The value in fixed point in the high bits, the position in the low ones."""
    stride = np.float32(1 << position_bits)
    high_bits = np.int32(-(1 << position_bits))
    for row in range(len(template)):
        power = np.float32(1e-30)
        for position in range(template.shape[1]):
            power += template[row, position] * template[row, position]
        scale = (np.float32(2.1e9) - stride) / np.sqrt(power)  # no value exceeds the norm
        for position in range(template.shape[1]):
            level = np.int32(template[row, position] * scale)
            keys[row, position] = np.int32(level & high_bits) | np.int32(position)


@numba.njit(cache=True, nogil=True)
def _place(keys: NDArray[np.int32], position_bits: int, values: Series, out: Series) -> None:
    low_bits = np.uint32((1 << position_bits) - 1)
    for row in range(len(keys)):
        for rank in range(keys.shape[1]):
            out[row, np.uint32(keys[row, rank]) & low_bits] = values[row, rank]
