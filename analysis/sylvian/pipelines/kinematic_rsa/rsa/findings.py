"""What the tests found, in a sentence, and what they could not have found."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

from sylvian.errors import counted
from sylvian.pipelines.kinematic_rsa.rsa.group_tests import COURSE
from sylvian.stats.permutations import p_of_count, smallest_p
from sylvian.stats.wording import format_p


@dataclass(frozen=True, eq=False)
class Evidence:
    courses: pd.DataFrame  # the table rsa_group
    clusters: pd.DataFrame
    n: int
    flips: int
    shifts: Sequence[int]  # of each subject and condition, if they were tested
    alpha: float
    lock: str

    @property
    def n_courses(self) -> int:
        return len(self.courses[COURSE].drop_duplicates())

    @property
    def smallest_p(self) -> float:
        return smallest_p(self.n, self.flips)

    @property
    def test(self) -> Literal["clusters", "pooled", "none"]:
        """What a finding rests on if no cluster passes: clusters, if a lone effect could have."""
        if self.smallest_p * self.n_courses < self.alpha:
            return "clusters"
        return "pooled" if self.shifts else "none"

    def sentence(self, condition: str | None = None) -> str:
        """Of one condition, or of the strongest."""
        courses, clusters = (
            table if condition is None else table[table["condition"] == condition]
            for table in (self.courses, self.clusters.rename(columns=_AS_POINTS))
        )
        if courses["condition"].nunique() == 1:
            condition = courses["condition"].iloc[0]
        where = f"In {condition}" if condition else "Over all conditions"
        n = f"n = {counted(self.n, 'subject')}"
        if (clusters["p_fdr"] < self.alpha).any():
            return self._effect(clusters, "p_fdr", f"by FDR, {n}")
        if self.test == "clusters":
            return self._no_effect(where, clusters, "p_fdr", f"by FDR, {n}", condition)
        if self.test == "none":
            peak = _strongest(courses.assign(p=1), "p")
            return (
                f"{where}, nothing could be established with {counted(self.n, 'subject')} and no "
                f"surrogates. The largest correlation is {self._point(peak, condition)}."
            )
        against = f"against shifted movements, {n}"
        if not (courses["p_pooled"] < self.alpha).any():
            return self._no_effect(where, courses, "p_pooled", against, condition)
        whom = "this subject" if self.n == 1 else "these subjects"
        limit = f" That holds for {whom} only: too few for the group test."
        return self._effect(courses, "p_pooled", against, limit)

    def warnings(self) -> list[str]:
        found, level = [], f"{self.alpha:g}"
        instead = " Findings rest on shifted movements." if self.shifts else ""
        if self.n == 1:
            found.append(f"One subject gives no group test of similarity and no ceiling.{instead}")
        elif self.smallest_p >= self.alpha:
            found.append(f"With {self.n} subjects no cluster of r can reach p < {level}.{instead}")
        elif self.test != "clusters":
            exact = self.flips == 2 ** (self.n - 1) - 1
            found.append(
                f"With {self.n} subjects and {self.flips:,} sign flips, a lone cluster of r cannot "
                f"reach p < {level} after FDR over {self.n_courses} courses. Take more "
                f"{'subjects' if exact else 'permutations'}, or fewer conditions or bands.{instead}"
            )
        if self.shifts and p_of_count(0, min(self.shifts)) >= self.alpha:
            found.append(
                f"With {counted(min(self.shifts), 'shift')} a subject's own test cannot reach "
                f"p < {level}. It needs more surrogates, and as many movements."
            )
        if (self._peaks().query("time > 0")["model"] == _TIMED).any():
            found.append(
                f"An effect of {_TIMED} peaks after time zero. Duration sets when the next "
                "movement comes, so any rhythm that is locked to movements can give that."
            )
        return found

    def _peaks(self) -> pd.DataFrame:
        """Of the effects that findings rest on."""
        passed = self.clusters[self.clusters["p_fdr"] < self.alpha].rename(columns=_AS_POINTS)
        if len(passed) or self.test != "pooled":
            return passed
        passed = self.courses[self.courses["p_pooled"] < self.alpha]
        return passed.sort_values("r", key=abs).drop_duplicates(COURSE, keep="last")

    def _effect(self, rows: pd.DataFrame, p: str, basis: str, limit: str = "") -> str:
        best = _strongest(rows, p)
        others = len(rows.loc[rows[p] < self.alpha, COURSE].drop_duplicates()) - 1
        verb = "follows" if best.r > 0 else "is negatively related to"
        also = f" {counted(others, 'weaker effect passes', 'weaker effects pass')} too."
        return (
            f"In {best.condition}, {best.band} power {verb} the {best.model} model, most at "
            f"{self._latency(best.time)} (r = {_signed(best.r)}, {_p(getattr(best, p))} {basis})."
            + limit
            + also * bool(others)
        )

    def _no_effect(
        self, where: str, rows: pd.DataFrame, p: str, basis: str, condition: str | None
    ) -> str:
        start = f"{where}, no band was found to follow a model of the movements"
        if rows.empty:
            return f"{start}: no cluster formed (n = {counted(self.n, 'subject')})."
        best = _strongest(rows, p)
        nearest = self._point(best, condition)
        return f"{start}. The nearest is {nearest}, with {_p(getattr(best, p))} {basis}."

    def _point(self, row: Any, named: str | None) -> str:
        place = "" if row.condition == named else f" in {row.condition}"
        return (
            f"r = {_signed(row.r)}, for {row.band} and {row.model}{place} at "
            f"{self._latency(row.time)}"
        )

    def _latency(self, time: float) -> str:
        if not time:
            return f"the {self.lock}'s onset"
        side = "before" if time < 0 else "after"
        return f"{abs(time) * 1000:g} ms {side} the {self.lock}'s onset"


_TIMED = "stiffness-duration"
_AS_POINTS = {"peak_time": "time", "peak_r": "r"}


def _strongest(rows: pd.DataFrame, p: str) -> Any:
    """Several often share the smallest p that the test can give."""
    return next(rows.assign(size=-rows["r"].abs()).sort_values([p, "size"]).itertuples())


def _signed(r: float) -> str:
    return f"{r:z.2f}".replace("-", "−")


def _p(p: float) -> str:
    return f"corrected {format_p(p)}"
