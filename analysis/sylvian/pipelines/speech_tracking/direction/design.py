"""How direction is measured, and pooled over subjects."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from sylvian.stats.permutations import p_of_count

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Design:
    rate: float  # of the model
    order: int
    resolution: float  # Hz between the frequencies of a spectrum
    bands: dict[str, list[int]]  # their places in a spectrum, which starts at 0 Hz
    count: int  # of surrogates
    alpha: float

    @property
    def frequencies(self) -> list[float]:
        return [k * self.resolution for k in range(int(self.rate / 2 / self.resolution + 1e-9) + 1)]

    @property
    def is_tested(self) -> bool:
        """Whether there are enough surrogates for a p under alpha."""
        return p_of_count(0, self.count) < self.alpha


def group_sites(table: "pd.DataFrame", *, named: bool) -> "pd.Series":
    """The group's name for each row's site. Chosen sites differ by subject, so go by their side."""
    if named:
        return table["site"]
    sides = table["hemisphere"].fillna("")
    return sides.replace("", "neither" if (sides != "").any() else "strongest")
