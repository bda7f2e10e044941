"""Sorts `LANES` series of integers at once, each down its own lane of (rows, LANES).

A sorting network compares the same rows whatever they hold, so it needs no branch. This is
Batcher's bitonic one, with three of its stages done at a time by sorting eight rows in registers.
"""

from functools import lru_cache

import numba
import numpy as np
from numpy.typing import NDArray

from sylvian.lanes import load, ordered, store


@lru_cache(maxsize=8)
def sorting_network(length: int) -> NDArray[np.uint32]:
    """The rows (steps, 8) to sort in turn. Row `length` stands for all padding."""
    rows = np.arange(max(8, 1 << (length - 1).bit_length()))
    passes = [rows.reshape(-1, 8)]
    for bits in range(4, len(rows).bit_length()):
        # Two sorted runs are merged. With the second one read backwards, they rise and then fall.
        runs = rows.reshape(-1, 2, 4, 1 << (bits - 3)).copy()
        runs[:, 1] = runs[:, 1, :, ::-1]
        passes.append(runs.transpose(0, 3, 1, 2).reshape(-1, 8))
        for left in range(bits - 3, 0, -3):
            stride = 1 << max(left - 3, 0)
            passes.append(rows.reshape(-1, 8, stride).transpose(0, 2, 1).reshape(-1, 8))
    steps = np.concatenate(passes)
    return np.minimum(steps[steps[:, 1] < length], length).astype(np.uint32)


@numba.njit(cache=True, nogil=True)
def sort_lanes(keys: NDArray[np.int32], network: NDArray[np.uint32]) -> None:
    """Sort all but the last row of `keys`, which must hold the largest int32."""
    for step in range(len(network)):
        r0, r1, r2, r3 = network[step, 0], network[step, 1], network[step, 2], network[step, 3]
        r4, r5, r6, r7 = network[step, 4], network[step, 5], network[step, 6], network[step, 7]
        a, b = ordered(load(keys, r0), load(keys, r1))
        c, d = ordered(load(keys, r2), load(keys, r3))
        e, f = ordered(load(keys, r4), load(keys, r5))
        g, h = ordered(load(keys, r6), load(keys, r7))
        (a, c), (b, d), (e, g), (f, h) = ordered(a, c), ordered(b, d), ordered(e, g), ordered(f, h)
        (b, c), (f, g) = ordered(b, c), ordered(f, g)
        (a, e), (b, f), (c, g), (d, h) = ordered(a, e), ordered(b, f), ordered(c, g), ordered(d, h)
        (c, e), (d, f) = ordered(c, e), ordered(d, f)
        (b, c), (d, e), (f, g) = ordered(b, c), ordered(d, e), ordered(f, g)
        store(keys, r0, a)
        store(keys, r1, b)
        store(keys, r2, c)
        store(keys, r3, d)
        store(keys, r4, e)
        store(keys, r5, f)
        store(keys, r6, g)
        store(keys, r7, h)
