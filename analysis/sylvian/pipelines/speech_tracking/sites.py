"""The signals whose direction is measured: channels, or the peaks of the maps."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from sylvian.array_records import load_record, save_record
from sylvian.cleaning.clean_trials import Floats, Rows

_FILE = "site_filters.npz"


@dataclass(frozen=True, eq=False)
class SiteFilters:
    """The same in every condition, so that no condition is favoured."""

    names: list[str]  # in source space, lh and rh
    hemispheres: list[str]  # lh, rh, or "" where it is not known
    bands: list[str]
    picks: Rows  # of `Paired.signals`
    weights: Floats  # (bands, sites, picks). Zeros for a site that a band lacks

    def save(self, folder: Path) -> None:
        save_record(self, folder / _FILE)

    @classmethod
    def load(cls, folder: Path) -> Self:
        return load_record(cls, folder / _FILE)
