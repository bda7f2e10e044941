"""A subject's directed connectivity in one condition and lock, as the step `models` leaves it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian.array_records import load_record, save_record
from sylvian.pipelines.corollary_discharge.files import file_of


@dataclass(frozen=True, eq=False)
class Links:
    """A connection is an ordered pair of different electrodes."""

    electrodes: list[str]  # the active ones
    times: NDArray[np.float64]  # the middle of each window
    order: int
    sources: NDArray[np.intp]  # (connections): places in `electrodes`
    targets: NDArray[np.intp]
    pdc: NDArray[np.float32]  # (connections, windows): its magnitude, averaged over frequencies

    def save(self, folder: Path, condition: str, lock: str) -> None:
        save_record(self, file_of(folder, condition, lock))

    @classmethod
    def load(cls, folder: Path, condition: str, lock: str) -> Self | None:
        """None if the subject has no model there. A warning has then said why."""
        if not (path := file_of(folder, condition, lock)).exists():
            return None
        return load_record(cls, path)
