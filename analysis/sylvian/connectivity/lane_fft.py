"""The FFT down the rows of float32 (rows, LANES), with each two lanes as one complex series.

It works in place, and leaves frequency k in row `plan.rows[k]`: callers read the result through
that table, which saves a pass. Lengths with a prime factor above 5 take Bluestein's detour.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray
from scipy import fft

from sylvian.lanes import filled, load, store, times_i

Floats = NDArray[np.float32]

_SIN_3 = np.sin(2 * np.pi / 3)
_COS_5, _COS_25 = np.cos(2 * np.pi / 5), np.cos(4 * np.pi / 5)
_SIN_5, _SIN_25 = np.sin(2 * np.pi / 5), np.sin(4 * np.pi / 5)


class Plan(NamedTuple):
    rows: NDArray[np.intp]
    radices: NDArray[np.intp]
    roots: NDArray[np.complex64]  # of unity, as many as the rows that `transform` needs
    padded_rows: NDArray[np.intp]  # this and the next two are Bluestein's
    chirp: NDArray[np.complex64]
    response: NDArray[np.complex64]


@lru_cache(maxsize=8)
def plan_fft(length: int) -> Plan:
    size = length
    if fft.next_fast_len(length, real=True) != length:
        size = fft.next_fast_len(2 * length - 1, real=True)
    radices: list[int] = []
    rows = np.zeros(1, np.intp)
    for radix in (4, 2, 3, 5):
        while size // len(rows) % radix == 0:
            radices.append(radix)
            rows = (rows + size // len(rows) // radix * np.arange(radix)[:, None]).ravel()
    roots = np.exp(-2j * np.pi * np.arange(size) / size)
    chirp = np.exp(-1j * np.pi * np.arange(length) ** 2 / length)
    kernel = np.zeros(size, complex)
    kernel[:length] = kernel[-np.arange(length)] = chirp.conj()
    return Plan(
        rows if size == length else np.arange(length),
        np.array(radices, np.intp),
        roots.astype(np.complex64),
        rows,
        chirp.astype(np.complex64),
        (fft.fft(kernel) / size).astype(np.complex64),
    )


@numba.njit(cache=True, nogil=True, error_model="numpy")
def transform(series: Floats, spare: Floats, plan: Plan) -> None:
    """Both arrays need `len(plan.roots)` rows, of which the series fills the first."""
    rows, radices, roots, padded_rows, chirp, response = plan
    length, size = len(rows), len(roots)
    if size == length:
        _butterflies(series, radices, roots)
        return
    # The transform is a convolution with a chirp, which can be padded to a fast length.
    for row in range(length):
        store(series, row, _times(load(series, row), chirp[row]))
    for row in range(length, size):
        store(series, row, filled(np.float32(0)))
    _butterflies(series, radices, roots)
    for k in range(size):  # reversed, so that the next transform is the inverse
        store(spare, size - k if k else 0, _times(load(series, padded_rows[k]), response[k]))
    _butterflies(spare, radices, roots)
    for k in range(length):
        store(series, k, _times(load(spare, padded_rows[k]), chirp[k]))


@numba.njit
def _times(pairs: Any, factor: np.complex64) -> Any:
    return pairs * factor.real + times_i(pairs, factor.imag)


@numba.njit(error_model="numpy")
def _butterflies(x: Floats, radices: NDArray[np.intp], roots: NDArray[np.complex64]) -> None:
    """Decimation in frequency: each pass splits every block into `radix` shorter transforms."""
    size = span = len(roots)
    for radix in radices:
        block, span = span, span // radix
        blocks = size // block
        for offset in range(span):
            turn = offset * blocks
            w1, w2 = roots[turn], roots[2 * turn]
            if radix == 2:
                for number in range(blocks):
                    i = offset + number * block
                    a, b = load(x, i), load(x, i + span)
                    store(x, i, a + b)
                    store(x, i + span, _times(a - b, w1))
            elif radix == 3:
                for number in range(blocks):
                    i = offset + number * block
                    a, b, c = load(x, i), load(x, i + span), load(x, i + 2 * span)
                    even, odd = a - (b + c) * 0.5, times_i(b - c, _SIN_3)
                    store(x, i, a + (b + c))
                    store(x, i + span, _times(even - odd, w1))
                    store(x, i + 2 * span, _times(even + odd, w2))
            elif radix == 4:
                w3 = roots[3 * turn]
                for number in range(blocks):
                    i = offset + number * block
                    a, b = load(x, i), load(x, i + span)
                    c, d = load(x, i + 2 * span), load(x, i + 3 * span)
                    even, odd = a - c, times_i(b - d, 1)
                    a, b = a + c, b + d
                    store(x, i, a + b)
                    store(x, i + span, _times(even - odd, w1))
                    store(x, i + 2 * span, _times(a - b, w2))
                    store(x, i + 3 * span, _times(even + odd, w3))
            else:
                w3, w4 = roots[3 * turn], roots[4 * turn]
                for number in range(blocks):
                    i = offset + number * block
                    a, b, c = load(x, i), load(x, i + span), load(x, i + 2 * span)
                    d, e = load(x, i + 3 * span), load(x, i + 4 * span)
                    b, c, d, e = b + e, c + d, c - d, b - e
                    store(x, i, a + b + c)
                    even = a + b * _COS_5 + c * _COS_25
                    odd = times_i(e, _SIN_5) + times_i(d, _SIN_25)
                    store(x, i + span, _times(even - odd, w1))
                    store(x, i + 4 * span, _times(even + odd, w4))
                    even = a + b * _COS_25 + c * _COS_5
                    odd = times_i(e, _SIN_25) - times_i(d, _SIN_5)
                    store(x, i + 2 * span, _times(even - odd, w2))
                    store(x, i + 3 * span, _times(even + odd, w3))
