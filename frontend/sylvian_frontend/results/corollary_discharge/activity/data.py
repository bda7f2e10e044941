"""The activity of one condition and lock."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.errors import counted
from sylvian.pipelines.corollary_discharge.activity import regions
from sylvian.timing import in_window
from sylvian_frontend.results.stored import Stored

CHANGE = "Change from baseline (%)"
SMALLEST_GROUP = 3  # as for a share link as a whole


@dataclass(frozen=True)
class Activity:
    stored: Stored
    condition: str
    lock: str

    @cached_property
    def arrays(self) -> xr.Dataset:
        return self.stored.arrays(f"activity_{self.lock}").sel(condition=self.condition, drop=True)

    @cached_property
    def electrodes(self) -> pd.DataFrame:
        return regions.electrodes(self.arrays)

    @property
    def time_title(self) -> str:
        return f"Time from {self.lock} (s)"

    def shareable(self, of_regions: pd.DataFrame) -> pd.DataFrame:
        """A group's link shows no region that rests on so few subjects as to give them away."""
        thin = of_regions["n_subjects"].between(1, SMALLEST_GROUP - 1)
        return of_regions[~thin] if self.stored.group_only else of_regions


def sample(electrodes: pd.DataFrame, noun: str = "electrode") -> str:
    subjects = counted(electrodes["subject"].nunique(), "subject")
    return f"n = {counted(len(electrodes), noun)} of {subjects}."


def in_windows(courses: pd.DataFrame, width: float) -> pd.DataFrame:
    """Means of (row, time) in adjoining windows, one of which is centred on the event."""
    times = courses.columns.to_numpy(float)
    steps = np.arange(np.ceil(round(times[0] / width, 6)), round(times[-1] / width, 6) // 1 + 1)
    centres, values = (steps * width).round(6), courses.to_numpy()
    means = [
        _row_means(values.T[in_window(times, (centre - width / 2, centre + width / 2))].T)
        for centre in centres
    ]
    return pd.DataFrame(np.transpose(means), courses.index, pd.Index(centres, name="time"))


def _row_means(values: np.ndarray) -> np.ndarray:
    """Of the values that are there, and NaN for a row with none."""
    missing = np.isnan(values)
    if missing.any():
        values = np.ascontiguousarray(np.where(missing, 0, values))
    with np.errstate(invalid="ignore"):
        return values.sum(axis=1) / (~missing).sum(axis=1).astype(values.dtype)
