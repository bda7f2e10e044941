"""Traces at every zoom: the least and greatest value in bins of 1, 16, 64, 256... samples.

A level is a file of (blocks, channels) records. A block holds 256 bins in one byte a value,
counted from its own lowest value, so an offset or a slow drift costs no detail.
"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

BLOCK = 256
_MISSING = 255
_COARSEST_BINS = 2048


def bin_sizes(n_samples: int, finest: int = 1) -> list[int]:
    sizes = [finest, 16]
    while n_samples > sizes[-1] * _COARSEST_BINS:
        sizes.append(sizes[-1] * 4)
    return sizes


def bytes_needed(n_channels: int, n_samples: int, sizes: list[int]) -> int:
    blocks = {size: -(-n_samples // (size * BLOCK)) for size in sizes}
    return n_channels * sum(count * _record(size).itemsize for size, count in blocks.items())


class PyramidWriter:
    """Takes (channels, samples) in pieces of any length. Call `finish` after the last."""

    def __init__(self, folder: Path, sizes: list[int], *, given: int = 1) -> None:
        self._size, self._factor = sizes[0], sizes[0] // given
        self._path = _path(folder, self._size)
        self._path.write_bytes(b"")
        self._waiting: tuple[Values, Values] | None = None
        self._coarser = PyramidWriter(folder, sizes[1:], given=self._size) if sizes[1:] else None

    def add(self, low: Values, high: Values | None = None) -> None:
        """Samples, or the lows and highs of the level below."""
        if self._waiting:
            if high is not None:
                high = np.hstack([self._waiting[1], high])
            low = np.hstack([self._waiting[0], low])
        high = low if high is None else high
        whole = low.shape[1] - low.shape[1] % (BLOCK * self._factor)
        rest = low[:, whole:].copy(), high[:, whole:].copy()
        self._waiting = rest if rest[0].size else None
        if whole:
            self._write(low[:, :whole], high[:, :whole])

    def finish(self) -> None:
        if self._waiting:
            self._write(*(_padded(part, BLOCK * self._factor) for part in self._waiting))
        if self._coarser:
            self._coarser.finish()

    def _write(self, low: Values, high: Values) -> None:
        low, high = _reduced(low, high, self._factor)
        with self._path.open("ab") as file:
            _encode(low, high, self._size).tofile(file)
        if self._coarser:
            self._coarser.add(low, high)


def read_bins(
    folder: Path, sizes: list[int], n_channels: int, picks: list[int], size: int, bins: range
) -> tuple[Values, Values]:
    """Lows and highs (picks, bins) for bins of `size` samples, a power of two. NaN is missing."""
    stored = max(each for each in sizes if each <= size)
    level = np.memmap(_path(folder, stored), _record(stored), "r").reshape(-1, n_channels)
    start, stop = bins.start * size // stored, bins.stop * size // stored
    blocks = np.asarray(level[start // BLOCK : -(-stop // BLOCK), picks]).T
    codes = blocks["codes"]  # (picks, blocks, low and high, bins)
    values = blocks["low"][..., None, None] + blocks["step"][..., None, None] * codes
    values[codes == _MISSING] = np.nan
    within = slice(start % BLOCK, start % BLOCK + stop - start)
    low, high = (values[:, :, side].reshape(len(picks), -1)[:, within] for side in (0, -1))
    factor = size // stored
    return _reduced(_padded(low, factor), _padded(high, factor), factor)


def _path(folder: Path, size: int) -> Path:
    return folder / f"traces-{size}.bin"


def _record(size: int) -> np.dtype:
    return np.dtype([("low", "<f8"), ("step", "<f8"), ("codes", "u1", (min(size, 2), BLOCK))])


def _padded(values: Values, multiple: int) -> Values:
    return np.pad(values, ((0, 0), (0, -values.shape[1] % multiple)), constant_values=np.nan)


def _reduced(low: Values, high: Values, factor: int) -> tuple[Values, Values]:
    while factor > 1:  # by halves, since NumPy reduces a short last axis slowly
        low, high = np.fmin(low[:, ::2], low[:, 1::2]), np.fmax(high[:, ::2], high[:, 1::2])
        factor //= 2
    return low, high


def _encode(low: Values, high: Values, size: int) -> NDArray[np.void]:
    low, high = (part.reshape(len(part), -1, BLOCK) for part in (low, high))
    floor = np.fmin.reduce(low, axis=2, keepdims=True)
    step = (np.fmax.reduce(high, axis=2, keepdims=True) - floor) / (_MISSING - 1)
    blocks = np.empty(low.shape[1::-1], _record(size))
    blocks["low"], blocks["step"] = floor[..., 0].T, step[..., 0].T
    for side, part in enumerate((low, high)[:size]):
        codes = part - floor
        codes /= np.where(step > 0, step, 1)
        # `fmin` turns NaN into the code for missing.
        blocks["codes"][:, :, side] = np.fmin(np.rint(codes, out=codes), _MISSING).swapaxes(0, 1)
    return blocks
