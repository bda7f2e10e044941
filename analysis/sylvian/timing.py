"""Which samples belong to a stretch of time. Rounding error never moves one across an edge."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

TIME_DECIMALS = 7
TOLERANCE = 1e-6  # seconds
USABLE_SHARE = 0.4  # of a sampling rate; above it, filters against aliasing take the signal


def in_window(times: NDArray[np.float64], window: Sequence[float]) -> NDArray[np.bool_]:
    """start <= t < stop"""
    return (times >= window[0] - TOLERANCE) & (times < window[1] - TOLERANCE)


def in_span(times: NDArray[np.float64], span: Sequence[float]) -> NDArray[np.bool_]:
    """start <= t <= stop"""
    return (times >= span[0] - TOLERANCE) & (times <= span[1] + TOLERANCE)


def runs(mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """(runs, 2): the first sample of each run of True, and the one after its last."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def listed_backwards(windows: Mapping[str, Sequence[float]]) -> bool:
    """Whether the second window comes before the first, going by their middles."""
    middles = [sum(window) / 2 for window in windows.values()]
    return len(middles) > 1 and middles[1] < middles[0]


def sample_times(first_sample: int, n_samples: int, sfreq: float) -> NDArray[np.float64]:
    return np.round((first_sample + np.arange(n_samples)) / sfreq, TIME_DECIMALS)


def epoch_samples(epoch: Sequence[float], sfreq: float) -> tuple[int, int]:
    """The first sample of an epoch, counted from its event, and its length. As MNE rounds them."""
    first, last = round(epoch[0] * sfreq), round(epoch[1] * sfreq)
    return first, last - first + 1


def in_words(window: Sequence[float]) -> str:
    return f"{window[0]:zg} to {window[1]:zg} s".replace("-", "−")
