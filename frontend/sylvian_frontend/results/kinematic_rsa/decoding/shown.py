"""The maps of one condition, for the group or for one subject."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd
import xarray as xr

from sylvian.errors import counted
from sylvian_frontend.results.stored import Stored


@dataclass(frozen=True)
class Shown:
    data: Stored
    condition: str
    subject: str | None

    @cached_property
    def subjects(self) -> xr.Dataset:
        """The maps of those who were decoded."""
        maps = self.data.arrays("subject_decoding").sel(condition=self.condition)
        return maps.isel(subject=maps["accuracy"][:, 0, 0].notnull().to_numpy())

    @cached_property
    def maps(self) -> xr.Dataset:
        if self.subject:
            return self.subjects.sel(subject=self.subject)
        return self.data.arrays("decoding").sel(condition=self.condition)

    @property
    def n(self) -> int:
        about = self.data.summary["decoding"]["conditions"].get(self.condition)
        if about and self.subject:
            return int(self.subject in self.subjects["subject"])
        return about["n"] if about else 0

    @property
    def alpha(self) -> float:
        return self.data.summary["decoding"]["alpha"]

    @property
    def whose(self) -> str:
        if self.subject:
            return f"Subject {self.subject}."
        return f"{'Mean of ' * (self.n > 1)}n = {counted(self.n, 'subject')}."

    @property
    def can_pass(self) -> bool:
        """Whether a cluster could be significant at all."""
        about = self.data.summary["decoding"]["conditions"][self.condition]
        return not self.subject and about["can_pass"]

    def rows(self, table: str) -> pd.DataFrame:
        return self.data.rows(table, condition=self.condition)
