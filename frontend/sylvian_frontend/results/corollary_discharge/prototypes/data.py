"""The prototypes of one condition and lock."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from sylvian.errors import counted
from sylvian_frontend.results.stored import Stored
from sylvian_frontend.results.theme import BLUE, GOLD, GREEN, INK, MUTED, Colour


@dataclass(frozen=True)
class Picked:
    stored: Stored
    condition: str
    lock: str

    def rows(self, name: str, prototype: int | None = None) -> pd.DataFrame:
        """Empty if the result lacks the table."""
        if not self.stored.has_table(name):
            return pd.DataFrame()
        own = self.stored.kept((name, self.condition, self.lock), lambda: self._own(name))
        return own if prototype is None else own[own["prototype"] == prototype]

    def _own(self, name: str) -> pd.DataFrame:
        table = self.stored.table(name)
        own = table[table["condition"].isin([self.condition])]
        return own[own["lock"].isin([self.lock])].drop(columns=["condition", "lock"])

    @cached_property
    def peaks(self) -> pd.DataFrame:
        return self.rows("prototype_peaks")

    def peak(self, prototype: int) -> pd.Series:
        return self.peaks[self.peaks["prototype"] == prototype].iloc[0]

    @property
    def foremost(self) -> int:
        """The prototype that the finding is about."""
        order = self.peaks.sort_values(
            ["discharge", "noise", "rise"], ascending=[False, True, False]
        )
        return int(order["prototype"].iloc[0])

    @property
    def tested(self) -> bool:
        return self.stored.summary["prototypes"]["tested"]

    @property
    def about(self) -> dict[str, Any]:
        fits = self.stored.summary["prototypes"]["fits"]
        return next(f for f in fits if (f["condition"], f["lock"]) == (self.condition, self.lock))

    @property
    def sample(self) -> str:
        nouns = ("subject", "electrode", "connection")
        return f"n = {', '.join(counted(self.about[f'n_{noun}s'], noun) for noun in nouns)}."

    def sample_of(self, prototype: int) -> str:
        peak = self.peak(prototype)
        connections = counted(peak["n_connections"], "connection")
        return f"n = {connections} in {counted(peak['n_subjects'], 'subject')}."

    @property
    def time_title(self) -> str:
        return f"Time from {self.lock} (s)"


def colours(peaks: pd.DataFrame) -> dict[int, Colour]:
    """The discharge is green in every figure, and noise grey."""
    found, others = {}, 0
    for peak in peaks.to_dict("records"):
        if peak["discharge"] or peak["noise"]:
            found[peak["prototype"]] = GREEN if peak["discharge"] else MUTED
        else:
            found[peak["prototype"]] = (BLUE, GOLD, INK)[others % 3]
            others += 1
    return found
