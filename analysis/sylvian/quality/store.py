"""The folder that an assessment writes, read with NumPy alone."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sylvian.errors import InputError, suggest
from sylvian.io.inputs import Input
from sylvian.quality.report import Group, Report
from sylvian.quality.spectrum import Spectrum

Values = NDArray[np.float64]

VERSION = 1  # raise it whenever the files or their numbers change
REPORT, TIMELINE, SPECTRUM = "report.json", "timeline.json", "spectrum.npy"
TILE_CHANNELS, TILE_BINS = 32, 1024


def store_key(source: Input) -> str:
    """Changes with the files, the reader options and the version, but not with marks or labels."""
    files = sorted((file.role, file.sha256) for file in source.files)
    read = [VERSION, source.format, source.options, files]
    return hashlib.sha256(json.dumps(read, sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Store:
    folder: Path

    @cached_property
    def report(self) -> Report:
        return Report.model_validate_json((self.folder / REPORT).read_bytes())

    def timeline_json(self) -> bytes:
        """Events and the file's own bad spans."""
        return (self.folder / TIMELINE).read_bytes()

    def spectrum(self) -> Spectrum:
        rows = np.load(self.folder / SPECTRUM, mmap_mode="r")
        return Spectrum(rows[0], rows[1:])

    def group(self, key: str | None) -> Group:
        """By default the first."""
        groups = {group.key: group for group in self.report.groups}
        if key and key not in groups:
            raise InputError(f"There are no channels of type '{key}'. {suggest(key, groups)}")
        return groups[key] if key else self.report.groups[0]

    def picks(self, names: list[str]) -> list[int]:
        rows = {channel.name: row for row, channel in enumerate(self.report.channels)}
        for name in (name for name in names if name not in rows):
            raise InputError(f"There is no channel '{name}'. {suggest(name, rows)}")
        return [rows[name] for name in names]

    def bins(self, picks: list[int], size: int, wanted: range) -> tuple[Values, Values]:
        """Lows and highs (picks, bins) in SI units. They stop where the recording does."""
        report = self.report
        inside = range(wanted.start, min(wanted.stop, -(-report.n_samples // size)))
        return report.pyramid.read(self.folder, picks, size, inside)

    def tile(self, size: int, column: int, row: int) -> NDArray[np.float32]:
        """(lows and highs, channels, bins), from each channel's centre and in its own scale."""
        report = self.report
        picks = list(range(len(report.channels))[row * TILE_CHANNELS :][:TILE_CHANNELS])
        largest = max(report.n_samples, report.pyramid.sizes[0])
        fits = size.bit_count() == 1 and report.pyramid.sizes[0] <= size <= largest
        if not (fits and picks and column * TILE_BINS * size < report.n_samples):
            raise InputError("The recording has no such tile.")
        values = np.array(
            self.bins(picks, size, range(column * TILE_BINS, (column + 1) * TILE_BINS))
        )
        values -= [[report.channels[pick].centre] for pick in picks]
        values /= [[report.channels[pick].scale] for pick in picks]
        return values.clip(-1e30, 1e30).astype("<f4")
