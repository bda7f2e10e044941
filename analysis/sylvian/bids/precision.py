"""Samples a block at a time, and the scale at which float32 loses least of them."""

from collections.abc import Iterable, Iterator

import mne
import numpy as np
from numpy.typing import NDArray

from sylvian.io.sidecars import Recording

BLOCK_VALUES = 2**21
FLOAT32_ERROR = 2.0**-24  # the most that rounding changes a value, relative to it
_ARITHMETIC_ERROR = 1e-15
_HARMLESS = 0.01  # of the smallest step between two samples

Samples = NDArray[np.float64]  # (channels, times)


def blocks(data: Recording) -> Iterator[Samples]:
    if isinstance(data, mne.BaseEpochs):
        yield from (data.get_data(item=[index])[0] for index in range(len(data.events)))
        return
    length = max(BLOCK_VALUES // len(data.ch_names), 1)
    for start in range(0, data.n_times, length):
        yield data.get_data(start=start, stop=min(start + length, data.n_times))


def declared_scales(info: mne.Info) -> NDArray[np.float64]:
    return np.array([channel["cal"] * channel["range"] for channel in info["chs"]], float)


def best_scales(block: Samples, declared: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each channel, its declared scale or else its converter's step, which EDF's reader hides.

    Counted in steps, 24-bit samples fit float32 on top of any offset.
    """
    steps = np.array([_converter_step(row) for row in block])
    with np.errstate(all="ignore"):
        better = _rounding(block, steps) < _rounding(block, declared)
    return np.where(better, steps, declared)


def fits_float32(samples: Iterable[Samples], scales: NDArray[np.float64]) -> bool:
    """Whether rounding changes nothing, or far less than the converter could measure."""
    for block in samples:
        errors = _rounding(block, scales)
        if errors.any():
            steps = np.abs(np.diff(block[errors > 0]))
            smallest = steps.min(axis=1, where=steps > 0, initial=np.inf)
            if (errors[errors > 0] > _HARMLESS * smallest).any():
                return False
    return True


def _rounding(block: Samples, scales: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each channel's largest error as float32."""
    errors = np.abs((block / scales[:, None]).astype(np.float32) * scales[:, None] - block)
    largest = errors.max(axis=1, where=errors > _ARITHMETIC_ERROR * np.abs(block), initial=0)
    return np.where(np.isfinite(scales), largest, np.inf)


def _converter_step(samples: NDArray[np.float64]) -> float:
    levels = np.unique(samples[np.isfinite(samples)])
    if len(levels) < 2:
        return np.nan
    span = levels[-1] - levels[0]
    step = span / np.round(span / np.diff(levels).min())
    counts = (levels - levels[0]) / step
    is_grid = counts[-1] < 2**24 and np.abs(counts - counts.round()).max() < 1e-3
    return step if is_grid else np.nan
