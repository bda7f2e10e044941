"""A stored result, read with its subjects under pseudonyms and all else about them left out."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
import xarray as xr

from sylvian.engine.results import Result
from sylvian.locking.showing import for_outsiders
from sylvian.recipes.by_subject import without_subjects
from sylvian.sharing import robustness
from sylvian.sharing.pseudonyms import assign_pseudonyms
from sylvian.sharing.rules import Sharing, sharing_of

_SUMMARY_KEYS = ("format_version", "analysis", "simulated", "headline", "findings", "lock")
_PROVENANCE_KEYS = ("format_version", "created", "versions", "seed")


@dataclass(frozen=True)
class Audience:
    key: bytes  # decides the pseudonyms, and is secret
    with_subjects: bool


@dataclass(frozen=True, kw_only=True)
class SharedResult(Result):
    """No real label can be read through it. Never hand out the files under its `path`.

    At group level it still gives arrays of subjects, from which a view computes group values.
    """

    audience: Audience

    @cached_property
    def rules(self) -> Sharing:
        return sharing_of(self._stored.summary["analysis"]).including(robustness.SHARING)

    @cached_property
    def pseudonyms(self) -> dict[str, str]:
        return assign_pseudonyms(self._stored.summary["subjects"], self.audience.key)

    @cached_property
    def summary(self) -> dict[str, Any]:
        stored = self._check.summary(self._stored.summary)
        if "lock" in stored:
            stored = stored | {"lock": for_outsiders(stored["lock"])}
        kept = (*_SUMMARY_KEYS, *self.rules.summary_keys)
        return {key: value for key, value in stored.items() if key in kept} | {
            "subjects": list(self.pseudonyms.values()),
            "warnings": self.rules.shared_warnings(stored["warnings"]),
        }

    @cached_property
    def provenance(self) -> dict[str, Any]:
        return {key: self._stored.provenance[key] for key in _PROVENANCE_KEYS}

    @cached_property
    def recipe(self) -> dict[str, Any]:
        return without_subjects(self._stored.recipe, emptied=True)

    @property
    def has_hand_corrections(self) -> bool:
        return self.recipe != self._stored.recipe | {"exclude_subjects": []}

    @property
    def n_left_out(self) -> int:
        return len(self._stored.recipe["exclude_subjects"])

    @property
    def methods(self) -> str:
        return self._check.methods(self.rules.methods(self._stored))

    @property
    def table_names(self) -> list[str]:
        kept = self.rules.group_tables + self.rules.subject_tables * self.audience.with_subjects
        return [name for name in self._stored.table_names if name in kept]

    @property
    def array_names(self) -> list[str]:
        kept = self.rules.group_arrays + self.rules.subject_arrays
        return [name for name in self._stored.array_names if name in kept]

    def table(self, name: str) -> pd.DataFrame:
        if name not in self.table_names:
            raise KeyError(name)
        table = self._stored.table(name)
        if name in robustness.SHARING.group_tables:
            return self._check.table(name, table, self._stored.table("robustness_options"))
        if name in self.rules.group_tables:
            return table
        table = table[table["subject"].isin(self.pseudonyms)]  # not those who were left out
        # Rows in their stored order would tell the pseudonyms apart as well as the labels do.
        names = table["subject"].map(self.pseudonyms)
        return table.assign(subject=names).sort_values("subject", kind="stable", ignore_index=True)

    def arrays(self, name: str) -> xr.Dataset:
        if name not in self.array_names:
            raise KeyError(name)
        arrays = self._stored.arrays(name)
        if name in self.rules.group_arrays:
            return arrays
        shuffled = arrays.sel(subject=list(self.pseudonyms))
        return shuffled.assign_coords(subject=list(self.pseudonyms.values()))

    @cached_property
    def _check(self) -> robustness.Withholding:
        has_check = "robustness" in self._stored.summary
        return robustness.Withholding(
            self._stored.recipe["robustness"]["vary"] if has_check else ()
        )

    @cached_property
    def _stored(self) -> Result:
        return Result(self.path)


def is_group_only(result: Result) -> bool:
    return isinstance(result, SharedResult) and not result.audience.with_subjects
