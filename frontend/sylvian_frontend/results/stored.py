"""A result's tables and arrays, each read once."""

from collections.abc import Callable, Hashable
from typing import Any

import pandas as pd
import xarray as xr

from sylvian.engine.results import Result
from sylvian.sharing.result import is_group_only
from sylvian_platform.memo import Memo

_MOST_CELLS = 500_000
_CELLS_A_TABLE = 1000  # what even an empty one weighs


class Stored:
    """An older result, or one seen through a share link, lacks some of them."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.summary = result.summary
        self.group_only = is_group_only(result)
        self._tables: dict[str, pd.DataFrame | None] = dict.fromkeys(result.table_names)
        self._arrays: dict[str, xr.Dataset | None] = dict.fromkeys(result.array_names)
        self._groups: dict[tuple[str, ...], Any] = {}
        self._kept: Memo[pd.DataFrame] = Memo(_MOST_CELLS, lambda made: made.size + _CELLS_A_TABLE)

    def kept(self, key: Hashable, make: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        """A copy of a table that is worked out once. `key` holds all that it depends on."""
        # Not `get`, whose lock would hang when one such table is made from another.
        if (table := self._kept.find(key)) is None:
            table = self._kept.keep(key, make())
        return table.copy()

    def has_table(self, name: str) -> bool:
        return name in self._tables

    def has_arrays(self, name: str) -> bool:
        return name in self._arrays

    def table(self, name: str) -> pd.DataFrame:
        if (table := self._tables[name]) is None:
            table = self._tables[name] = self.result.table(name)
        return table

    def rows(self, name: str, **labels: str) -> pd.DataFrame:
        """The rows of a table that have these labels, found through an index that is kept."""
        table, key, values = self.table(name), (name, *labels), tuple(labels.values())
        if key not in self._groups:
            self._groups[key] = table.groupby(list(labels), sort=False).indices
        return table.iloc[self._groups[key].get(values if len(values) > 1 else values[0], [])]

    def arrays(self, name: str) -> xr.Dataset:
        if (arrays := self._arrays[name]) is None:
            arrays = self._arrays[name] = self.result.arrays(name)
        return arrays
