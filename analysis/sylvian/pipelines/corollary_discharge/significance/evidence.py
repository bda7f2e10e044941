"""A subject's evidence of coupling in one condition and lock, as the step `coupling` leaves it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian.array_records import load_record, save_record
from sylvian.engine.steps import StepContext
from sylvian.pipelines.corollary_discharge.files import file_of


@dataclass(frozen=True, eq=False)
class Evidence:
    """Connections and windows are those of the subject's `Links`."""

    scores: NDArray[np.float32]  # (connections, spans, lags and scales). 0 in the weaker direction
    null: NDArray[np.float32]  # (draws, spans, thresholds): the excess of all pairs
    holding: NDArray[np.bool_]  # (spans, windows): whether the window's middle is in the span

    def save(self, folder: Path, condition: str, lock: str) -> None:
        save_record(self, file_of(folder, condition, lock))

    @classmethod
    def load(cls, folder: Path, condition: str, lock: str) -> Self:
        return load_record(cls, file_of(folder, condition, lock))


def evidence_of(
    context: StepContext, members: Sequence[tuple[str, str]], lock: str
) -> Iterator[Evidence]:
    """Of each (subject, condition), read only when it is reached."""
    for subject, condition in members:
        yield Evidence.load(context.output_of("coupling", subject), condition, lock)
