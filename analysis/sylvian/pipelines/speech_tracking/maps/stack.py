"""The subjects' maps, as one step leaves them for others."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning.clean_trials import Floats
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.sources.volume import Volume
from sylvian.stats.max_mean import mean_image

_MAPS, _POSITIONS = "maps.npy", "positions.npy"
_NEARLY_ONE = 1 - 1e-6


def save_maps(folder: Path, maps: Floats, positions: Floats) -> None:
    """`maps` are (genuine and null, conditions, bands, sources)."""
    np.save(folder / _MAPS, maps.astype(np.float32))
    np.save(folder / _POSITIONS, positions)


@dataclass(frozen=True, eq=False)
class Stack:
    subjects: list[str]
    conditions: list[str]
    bands: list[str]
    genuine: NDArray[np.float32]  # (subjects, conditions, bands, sources); NaN outside a skull
    null: NDArray[np.float32]
    volume: Volume

    @classmethod
    def load(cls, context: StepContext, subjects: Sequence[str]) -> Self:
        folders = [context.output_of("coherence-maps", label) for label in subjects]
        genuine, null = np.stack([np.load(folder / _MAPS) for folder in folders], axis=1)
        labels, volume = Notes.load(folders[0]).facts, Volume.of(np.load(folders[0] / _POSITIONS))
        return cls(list(subjects), labels["conditions"], labels["bands"], genuine, null, volume)

    def pooled(self, band: int) -> Floats:
        """The mean over subjects and conditions."""
        return mean_image(self.genuine[:, :, band].mean(axis=1))

    def differences(self, band: int) -> Floats:
        """(subjects, conditions, sources): genuine less null, each Fisher-transformed."""
        return fisher_z(self.genuine[:, :, band]) - fisher_z(self.null[:, :, band])


def fisher_z(coherence: NDArray[np.floating]) -> Floats:
    return np.arctanh(np.sqrt(np.minimum(coherence, _NEARLY_ONE, dtype=float)))
