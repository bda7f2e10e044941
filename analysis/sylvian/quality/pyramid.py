"""Traces at every zoom: the least and greatest value in bins of 1, 16, 64, 256... samples.

A level is a file of (blocks, channels) records. A block holds 256 bins as small integers, counted
from its own lowest value, so an offset or a slow drift costs no detail.
"""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

BLOCK = 256
_COARSEST_BINS = 2048


@dataclass(frozen=True)
class Pyramid:
    n_channels: int
    sizes: tuple[int, ...]  # of each level's bins, in samples
    depth: int  # bytes a value

    @classmethod
    def of(cls, n_channels: int, n_samples: int, *, finest: int = 1, depth: int = 1) -> "Pyramid":
        sizes = [finest, 16]
        while n_samples > sizes[-1] * _COARSEST_BINS:
            sizes.append(sizes[-1] * 4)
        return cls(n_channels, tuple(sizes), depth)

    def bytes_needed(self, n_samples: int) -> int:
        levels = (
            -(-n_samples // (size * BLOCK)) * self.record(size).itemsize for size in self.sizes
        )
        return self.n_channels * sum(levels)

    def record(self, size: int) -> np.dtype:
        """The highest code stands for a missing value."""
        codes = ("codes", f"<u{self.depth}", (min(size, 2), BLOCK))
        return np.dtype([("low", "<f8"), ("step", "<f8"), codes])

    def read(self, folder: Path, picks: list[int], size: int, bins: range) -> tuple[Values, Values]:
        """Lows and highs (picks, bins) for bins of `size` samples, a power of two."""
        stored = max(each for each in self.sizes if each <= size)
        factor = size // stored
        level = np.memmap(_path(folder, stored), self.record(stored), "r")
        start, stop = bins.start * factor, bins.stop * factor
        rows = level.reshape(-1, self.n_channels)[start // BLOCK : -(-stop // BLOCK)]
        blocks = np.asarray(rows[:, picks]).T
        codes = blocks["codes"]  # (picks, blocks, low and high, bins)
        values = blocks["low"][..., None, None] + blocks["step"][..., None, None] * codes
        values[codes == np.iinfo(codes.dtype).max] = np.nan
        within = slice(start % BLOCK, start % BLOCK + stop - start)
        low, high = (values[:, :, side].reshape(len(picks), -1)[:, within] for side in (0, -1))
        return _reduced(_padded(low, factor), _padded(high, factor), factor)


class PyramidWriter:
    """Takes (channels, samples) in pieces of any length. Call `finish` after the last."""

    def __init__(self, folder: Path, pyramid: Pyramid, *, given: int = 1) -> None:
        size, coarser = pyramid.sizes[0], replace(pyramid, sizes=pyramid.sizes[1:])
        self._record, self._factor = pyramid.record(size), size // given
        self._path = _path(folder, size)
        self._path.write_bytes(b"")
        self._waiting: tuple[Values, Values] | None = None
        self._coarser = PyramidWriter(folder, coarser, given=size) if coarser.sizes else None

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
            file.write(_encode(low, high, self._record).tobytes())
        if self._coarser:
            self._coarser.add(low, high)


def _path(folder: Path, size: int) -> Path:
    return folder / f"traces-{size}.bin"


def _padded(values: Values, multiple: int) -> Values:
    return np.pad(values, ((0, 0), (0, -values.shape[1] % multiple)), constant_values=np.nan)


def _reduced(low: Values, high: Values, factor: int) -> tuple[Values, Values]:
    while factor > 1:  # by halves, since NumPy reduces a short last axis slowly
        low, high = np.fmin(low[:, ::2], low[:, 1::2]), np.fmax(high[:, ::2], high[:, 1::2])
        factor //= 2
    return low, high


def _encode(low: Values, high: Values, record: np.dtype) -> NDArray[np.void]:
    low, high = (part.reshape(len(part), -1, BLOCK) for part in (low, high))
    blocks = np.empty(low.shape[1::-1], record)
    missing = np.iinfo(blocks["codes"].dtype).max
    floor = np.fmin.reduce(low, axis=2, keepdims=True)
    step = (np.fmax.reduce(high, axis=2, keepdims=True) - floor) / (missing - 1)
    blocks["low"], blocks["step"] = floor[..., 0].T, step[..., 0].T
    for side, part in enumerate((low, high)[: record["codes"].shape[0]]):
        codes = part - floor
        codes /= np.where(step > 0, step, 1)
        # `fmin` turns NaN into the code for missing.
        blocks["codes"][:, :, side] = np.fmin(np.rint(codes, out=codes), missing).swapaxes(0, 1)
    return blocks
