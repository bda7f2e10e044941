"""The settings. The form, the API's schema and the reference page are made from them."""

from typing import Literal

from sylvian.recipes.base import Recipe
from sylvian.recipes.keys import Band, setting


class BandPowerRecipe(Recipe):
    analysis: Literal["band-power"] = "band-power"

    band: Band = setting((8.0, 12.0), "Band", "Both ends included.", group="Power", unit="Hz")
    seconds: float = setting(
        0.5, "Length", "Of the stretches before and after.", group="Power", unit="s", ge=0.1, le=5
    )
