"""What the parts of the surrogate test cost with nothing around them, for `surrogates.py`.

Each is timed on data that stay in the core's cache, and the best of many runs is kept.
"""

import time
from collections.abc import Callable

import numba
import numpy as np
from scipy import fft

from sylvian.connectivity.lane_fft import plan_fft, transform
from sylvian.connectivity.lane_sort import sort_lanes, sorting_network
from sylvian.lanes import LANES, workspace

REPEATS = 100  # inside one call, so that the call itself does not count


def best_seconds(work: Callable[[], object]) -> float:
    work()
    runs = []
    for _ in range(100):
        started = time.process_time()
        work()
        runs.append(time.process_time() - started)
    return min(runs)


@numba.njit
def repeat(kernel, *arguments) -> None:
    for _ in range(REPEATS):
        kernel(*arguments)


def fft_seconds(length: int) -> tuple[float, float]:
    """For one real transform: Sylvian's, and SciPy's."""
    plan = plan_fft(length)
    zeros, spare = workspace(2, len(plan.roots), dtype=np.float32)  # others would overflow
    own = best_seconds(lambda: repeat(transform, zeros, spare, plan)) / REPEATS / LANES
    series = np.random.default_rng(0).random((64, length), np.float32)
    return own, best_seconds(lambda: fft.irfft(fft.rfft(series), length)) / 2 / len(series)


def sort_seconds(length: int) -> tuple[float, float]:
    """For one series: Sylvian's, whose time is the same for any keys, and NumPy's."""
    keys, network = workspace(length + 1, dtype=np.int32), sorting_network(length)
    own = best_seconds(lambda: repeat(sort_lanes, keys, network)) / REPEATS / LANES
    series = np.random.default_rng(0).integers(2**31, size=(64, length), dtype=np.int32)
    return own, best_seconds(lambda: np.sort(series)) / len(series)


def peak_flops() -> float:
    """Float32 operations a second in a large matrix product: near the limit of a core."""
    matrix, product = np.ones((2, 768, 768), np.float32)
    return 2 * len(matrix) ** 3 / best_seconds(lambda: np.matmul(matrix, matrix, out=product))
