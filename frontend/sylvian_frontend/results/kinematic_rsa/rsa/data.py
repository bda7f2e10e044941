"""What the similarity figures read of a result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.errors import counted
from sylvian.timing import in_span
from sylvian_frontend.results.stored import Stored
from sylvian_frontend.results.theme import Colour, category_colour

_CORRELATIONS = {"pearson": "Pearson’s r", "spearman": "Spearman’s ρ", "kendall": "Kendall’s τ"}


@dataclass(frozen=True)
class Similarities:
    stored: Stored

    @property
    def facts(self) -> Mapping[str, Any]:
        return self.stored.summary["rsa"]

    @property
    def models(self) -> list[str]:
        return list(self.facts["models"])

    @property
    def subjects(self) -> list[str]:
        return self.stored.summary["subjects"]

    @property
    def bands(self) -> dict[str, list[float]]:
        return self.stored.result.recipe["bands"]

    @property
    def span(self) -> list[float]:
        return self.stored.result.recipe["span"]

    @property
    def maps(self) -> xr.Dataset:
        return self.stored.arrays("rsa_maps")

    @property
    def n(self) -> str:
        return f"n = {counted(len(self.subjects), 'subject')}"

    @property
    def correlation(self) -> str:
        return _CORRELATIONS[self.facts["comparison"]]

    @property
    def time_title(self) -> str:
        return f"Time from the {self.facts['lock']}’s onset (s)"

    def colour(self, model: str) -> Colour:
        return category_colour(self.models.index(model))

    def rows(self, table: str, **wanted: str) -> pd.DataFrame:
        return self.stored.rows(table, **wanted)

    def strongest(self, condition: str, model: str | None = None) -> dict[str, Any]:
        """The model, frequency and time of the largest mean r in the span and the bands."""
        r = self.maps["r"].sel(condition=condition, model=[model] if model else self.models)
        in_bands = [in_span(r["frequency"].to_numpy(), band) for band in self.bands.values()]
        tested = np.any(in_bands, axis=0)[:, None] & in_span(r["time"].to_numpy(), self.span)
        sizes = np.where(tested, np.nan_to_num(np.abs(r.to_numpy())), -1)
        place = np.unravel_index(sizes.argmax(), sizes.shape)
        return {str(axis): r[axis].to_numpy()[at] for axis, at in zip(r.dims, place, strict=True)}
