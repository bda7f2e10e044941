"""A result's robustness check, read for its figures."""

from functools import cached_property

import numpy as np
import pandas as pd

from sylvian.engine.results import Result
from sylvian.errors import InputError
from sylvian_frontend.results.robustness.settings import setting_of
from sylvian_frontend.results.stored import Stored
from sylvian_frontend.results.wording import number


class Check:
    def __init__(self, result: Result) -> None:
        self._stored = Stored(result)
        self.facts = result.summary["robustness"]
        self.alpha: float = self.facts["alpha"]

    def has_table(self, name: str) -> bool:
        return self._stored.has_table(f"robustness_{name}")

    def table(self, name: str) -> pd.DataFrame:
        return self._stored.table(f"robustness_{name}")

    @cached_property
    def titles(self) -> dict[str, str]:
        """Of each choice, with its unit. The one that matters most comes first."""
        return {key: self._title(key) for key in self.table("choices")["varied"].unique()}

    @cached_property
    def chosen(self) -> pd.DataFrame:
        """Variants by choices. It also has the variants that were skipped."""
        options = self.table("options").fillna({"option": ""})
        return options.pivot(index="variant", columns="varied", values="option")[list(self.titles)]

    @cached_property
    def variants(self) -> pd.DataFrame:
        """With their options. The recipe's own comes first."""
        return self.with_options(self.table("variants"))

    def with_options(self, table: pd.DataFrame) -> pd.DataFrame:
        return table.merge(self.chosen.reset_index(), on="variant", suffixes=("", " (option)"))

    @cached_property
    def choices(self) -> pd.DataFrame:
        """A choice's options that are numbers come in their order."""
        table = self.table("choices").fillna({"option": ""})
        order = {
            "rank": table["varied"].map({key: rank for rank, key in enumerate(self.titles)}),
            "size": pd.to_numeric(table["option"].str.extract(r"^\[?([-+.\de]+)")[0], "coerce"),
        }
        return table.loc[pd.DataFrame(order).sort_values(["rank", "size"], kind="stable").index]

    @property
    def sentences(self) -> list[str]:
        """With the choices under their titles."""
        return [self._titled(sentence) for sentence in self.facts["sentences"]]

    def effect(self, value: float) -> str:
        """Three figures of the largest effect, whatever its unit."""
        largest = self.table("variants")["effect"].abs().max() or 1
        digits = 2 - int(np.floor(np.log10(largest)))
        return number(value, max(digits, 0)) if digits < 7 else f"{value:.3g}".replace("-", "−")

    def _titled(self, sentence: str) -> str:
        for key, title in self.titles.items():
            sentence = sentence.replace(f"most is {key}, with", f"most is “{title}”, with")
        return sentence

    def _title(self, key: str) -> str:
        try:
            setting = setting_of(key, self._stored.result.recipe)
        except InputError:  # a share link withholds it
            return key
        return f"{setting.title} ({setting.unit})" if setting.unit else setting.title
