"""A lateralization result, loaded once, and the part of it that a reader has picked."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.engine.results import Result
from sylvian.stats.ttests import t_test
from sylvian_frontend.results.definition import State
from sylvian_frontend.results.stored import Stored

MEASURES = {"wpli": "wPLI", "wpli_debiased": "Debiased wPLI"}


class Data(Stored):
    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.alpha: float = result.recipe["alpha"]
        self.measure: str = result.recipe["measure"]
        self.dataset = result.arrays("connectivity")
        self.cortex = result.arrays("cortex") if "cortex" in result.array_names else None
        self.times = self.dataset["time"].to_numpy()
        # The arrays hold the same numbers as the long connectivity table, and load far faster.
        self.tables = {
            name: self.table(name) for name in result.table_names if name != "connectivity"
        }

    def has(self, variable: str) -> bool:
        return variable in self.dataset

    def edges(self, connection: str) -> list[str]:
        """The fine edges within a coarse connection."""
        names = self.dataset["connection"]
        inside = (names["scale"] == "fine") & (names["parent"] == connection)
        return names.to_numpy()[inside.to_numpy()].tolist()

    def ends(self, connection: str) -> tuple[str, str]:
        named = self.dataset["connection"].sel(connection=connection)
        return named["first"].item(), named["second"].item()


@dataclass(frozen=True)
class Selection:
    """One condition, band and connection, with the windows in force."""

    data: Data
    state: State
    condition: str
    band: str
    connection: str

    @classmethod
    def of(cls, data: Data, state: State) -> "Selection":
        return cls(data, state, *(state.picks[key] for key in ("condition", "band", "connection")))

    def at(self, **labels: Any) -> "Selection":
        return replace(self, **labels)

    @property
    def labels(self) -> dict[str, str]:
        return {"condition": self.condition, "band": self.band, "connection": self.connection}

    def kept(self, what: Hashable, make: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        """A table of this condition, band and connection. `what` holds all else that it needs."""
        return self.data.kept((*self.labels.values(), what), make)

    @cached_property
    def values(self) -> xr.Dataset:
        return self.data.dataset.sel(self.labels)

    @property
    def n(self) -> int:
        return len(self.data.summary["subjects"])

    def has(self, variable: str) -> bool:
        return self.data.has(variable) and not pd.isna(self._picked(variable).to_numpy()).all()

    def rows(self, table: str, **labels: str) -> pd.DataFrame:
        return self.data.rows(table, **self.labels, **labels)

    def group_mean(self, variable: str, **labels: str) -> pd.DataFrame:
        """The mean over subjects at each time, and its standard error."""
        return self.kept((variable, *labels.items()), lambda: self._group_mean(variable, labels))

    def _picked(self, variable: str, **labels: str) -> xr.Variable:
        dataset = self.data.dataset
        indexes = dataset.indexes
        places = {key: indexes[key].get_loc(own) for key, own in (self.labels | labels).items()}
        return dataset.variables[variable].isel(places, missing_dims="ignore")

    def _group_mean(self, variable: str, labels: dict[str, str]) -> pd.DataFrame:
        values = self._picked(variable, **labels).transpose("subject", "time").to_numpy()
        test = t_test(values.astype(np.float64))
        series = {"time": self.data.times, "mean": test["mean"], "sem": test["sem"]}
        return pd.DataFrame(self.labels | {"measure": variable} | labels | series | {"n": self.n})

    def significant_clusters(self, effect: str) -> pd.DataFrame:
        def significant() -> pd.DataFrame:
            clusters = self.rows("clusters", effect=effect)
            return clusters[clusters["p"] < self.data.alpha]

        return self.kept(("clusters", effect), significant)
