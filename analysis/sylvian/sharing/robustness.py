"""What of a robustness check may go to someone outside the study, whatever the analysis.

A check may vary a key that is given by subject. Then its name and its options can hold labels.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from sylvian.recipes.by_subject import names_subjects
from sylvian.sharing.rules import Sharing

_GROUP_TABLES = ("variants", "options", "choices", "joint", "skipped", "other_tests")
_METHODS_START = "Robustness was checked with"
_REASON = "Withheld, because a reason can name subjects or files."

SHARING = Sharing(
    group_tables=tuple(f"robustness_{name}" for name in _GROUP_TABLES),
    subject_tables=("robustness_without_subject", "robustness_subjects"),
    summary_keys=("robustness",),
    general_warnings=(
        "The robustness check lacks * that could not be computed.",
        "With * subjects the joint test over the variants cannot give a p-value under *",
        "The variants that differ in * are the same, so they are no further evidence.",
        "The variants of the robustness check have from * to * subjects.",
    ),
)


@dataclass(frozen=True)
class Withholding:
    choices: Collection[str]  # what the check varies

    @cached_property
    def aliases(self) -> dict[str, str]:
        """What is said in place of each choice that can name subjects."""
        varied = filter(names_subjects, self.choices)
        return {name: f"Withheld setting {number}" for number, name in enumerate(varied, 1)}

    def summary(self, stored: dict[str, Any]) -> dict[str, Any]:
        if not self.aliases:
            return stored
        facts = stored["robustness"]
        sentences = [each for each in facts["sentences"] if not self._names_one(each)]
        # Emptied, not removed: an outsider is told how many warnings are withheld.
        warnings = ["" if self._names_one(each) else each for each in stored["warnings"]]
        return stored | {"robustness": facts | {"sentences": sentences}, "warnings": warnings}

    def methods(self, text: str) -> str:
        instead = "The text on the robustness check can name subjects, so it is withheld."
        return "\n".join(
            instead if self.aliases and line.startswith(_METHODS_START) else line
            for line in text.split("\n")
        )

    def table(self, name: str, table: pd.DataFrame, options: pd.DataFrame) -> pd.DataFrame:
        """`options` is the stored table of that name, whose order numbers a choice's options."""
        if name == "robustness_skipped":
            return table.assign(reason=_REASON)
        if "varied" not in table:
            return table
        table = table.copy()
        for choice, alias in self.aliases.items():
            listed = options.loc[options["varied"] == choice, "option"].unique()
            own = table["varied"] == choice
            words = {option: f"option {number}" for number, option in enumerate(listed, 1)}
            table.loc[own, "option"] = table.loc[own, "option"].map(words)
            table.loc[own, "varied"] = alias
        return table

    def _names_one(self, text: str) -> bool:
        return any(name in text for name in self.aliases)
