"""The tables of a robustness check, from each subject's effect in each variant."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sylvian.robustness.grid import Grid, Setting, worded
from sylvian.stats.max_t import max_t_test
from sylvian.stats.specification_curve import STATISTICS, joint_test, variance_shares
from sylvian.stats.ttests import t_test

Values = NDArray[np.float64]
FEWEST_SUBJECTS = 2


@dataclass(frozen=True)
class Curve:
    grid: Grid
    settings: list[Setting]  # of the variants that have an effect, the recipe's own first
    subjects: list[str]
    values: Values  # (subjects, variants), NaN where a subject has none
    alpha: float

    @cached_property
    def numbers(self) -> dict[Setting, int]:
        return {setting: number for number, setting in enumerate(self.grid.settings(), 1)}

    @cached_property
    def tests(self) -> pd.DataFrame:
        return _t_tests(self.values)

    def variants(self, permutations: int, seed: int) -> pd.DataFrame:
        _, adjusted = max_t_test(self.values, permutations=permutations, seed=seed)
        table = self.tests.assign(p_adjusted=np.where(self.tests["t"].isna(), np.nan, adjusted))
        table.insert(0, "variant", [self.numbers[setting] for setting in self.settings])
        return table

    def joint(self, permutations: int, seed: int) -> pd.DataFrame:
        test = joint_test(self.values, permutations=permutations, seed=seed, alpha=self.alpha)
        return pd.DataFrame(
            {"statistic": STATISTICS, "observed": test.observed, "p": test.p, "draws": test.draws}
        )

    def options(self) -> pd.DataFrame:
        """What each variant of the grid chose, also those that have no effect."""
        rows = [
            (number, choice.name, worded(choice.options[option]), int(option == 0))
            for setting, number in self.numbers.items()
            for choice, option in zip(self.grid.choices, setting, strict=True)
        ]
        return pd.DataFrame(rows, columns=["variant", "varied", "option", "own"])

    def choices(self) -> pd.DataFrame:
        """Each option's variants together. The choice that matters most comes first."""
        chosen = np.array(self.settings)
        shares = variance_shares(self.tests["effect"].to_numpy(), chosen)
        rows = [
            {
                "varied": choice.name,
                "option": worded(choice.options[option]),
                "own": int(option == 0),
                "variants": len(own := self.tests[chosen[:, index] == option]),
                "mean_effect": own["effect"].mean(),
                "lowest": own["effect"].min(),
                "highest": own["effect"].max(),
                "share_significant": self.share_agreeing(own),
                "variance_share": shares[index],
            }
            for index, choice in enumerate(self.grid.choices)
            for option in np.unique(chosen[:, index])
        ]
        return pd.DataFrame(rows).sort_values("variance_share", ascending=False, kind="stable")

    def without_each(self) -> pd.DataFrame:
        """The recipe's own test, and the curve as a whole, with one subject left out."""
        rows = []
        for index, subject in enumerate(self.subjects):
            tests = _t_tests(np.delete(self.values, index, axis=0))
            whole = {
                "median_effect": tests["effect"].median(),
                "share_significant": self.share_agreeing(tests),
            }
            rows.append({"subject": subject, **tests.head(1).to_dict("records")[0], **whole})
        return pd.DataFrame(rows)

    def by_subject(self) -> pd.DataFrame:
        numbers = [self.numbers[setting] for setting in self.settings]
        index = pd.MultiIndex.from_product([self.subjects, numbers], names=["subject", "variant"])
        return pd.DataFrame({"effect": self.values.ravel()}, index).dropna().reset_index()

    def skipped(self, reasons: Mapping[Setting, str]) -> pd.DataFrame:
        rows = sorted((self.numbers[setting], reason) for setting, reason in reasons.items())
        return pd.DataFrame(rows, columns=["variant", "reason"])

    def idle_choices(self) -> list[str]:
        """Those that change no value. They only repeat the other variants."""
        column = dict(zip(self.settings, self.values.T, strict=True))

        def matters(index: int) -> bool:
            first: dict[Setting, Values] = {}
            return any(
                not np.array_equal(own, first.setdefault(rest, own), equal_nan=True)
                for setting, own in column.items()
                for rest in [setting[:index] + setting[index + 1 :]]
            ) or len(first) == len(column)

        return [each.name for index, each in enumerate(self.grid.choices) if not matters(index)]

    def distinct(self) -> int:
        """How many variants are left without those that repeat another's values."""
        return len({column.tobytes() for column in np.nan_to_num(self.values, nan=np.inf).T})

    def share_agreeing(self, tests: pd.DataFrame) -> float:
        return float(self.agreeing(tests).mean())

    def agreeing(self, tests: pd.DataFrame) -> pd.Series:
        """Which are significant with the sign of the recipe's own effect."""
        same_sign = np.sign(tests["effect"]) == np.sign(self.tests["effect"].iloc[0])
        return same_sign & (tests["p_two_sided"] < self.alpha)


def _t_tests(values: Values) -> pd.DataFrame:
    """One row for each column. Columns that have the same subjects are tested together."""
    columns = ("mean", "ci_low", "ci_high", "t", "p_two_sided")
    found = np.full((values.shape[1], len(columns)), np.nan)
    present = np.isfinite(values)
    patterns, pattern_of = np.unique(present, axis=1, return_inverse=True)
    for index in np.flatnonzero(patterns.any(axis=0)):
        own = pattern_of.ravel() == index
        test = t_test(values[patterns[:, index]][:, own])
        found[own] = np.column_stack([test[name] for name in columns])
    table = pd.DataFrame(found, columns=list(columns)).rename(columns={"mean": "effect"})
    table.insert(0, "n", present.sum(axis=0))
    return table.assign(cohens_d=table["t"] / np.sqrt(table["n"]))
