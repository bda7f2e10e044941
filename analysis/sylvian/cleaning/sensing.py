"""How the channels of standardized trials relate to the sensors that recorded them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian.array_records import load_record, save_record

Floats = NDArray[np.float64]
_FILE = "sensing.npz"


@dataclass(frozen=True, eq=False)
class Sensing:
    channels: list[str]  # of the standardized trials
    transform: Floats  # (channels, channels): takes clean trials to standardized ones
    sensors: list[str]
    mixing: Floats  # (channels, sensors): takes recorded fields there, through all cleaning
    positions: Floats  # (channels, 3)

    def seen(self, gain: Floats, modelled: Sequence[str]) -> Floats:
        """A forward model of the sensors `modelled`, treated as the data was."""
        return np.tensordot(self.mixing, gain[[modelled.index(name) for name in self.sensors]], 1)

    def save(self, folder: Path) -> None:
        save_record(self, folder / _FILE)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return load_record(cls, folder / _FILE)
