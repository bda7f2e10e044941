"""The effect that a robustness check follows."""

from collections.abc import Callable, Mapping
from typing import Any

from sylvian.engine.notes import table_of
from sylvian.engine.steps import StepContext
from sylvian.robustness.headline import Effect, Headline, Picks


def reader(context: StepContext, picks: Picks, last: Mapping[str, Any]) -> Callable[[Any], Effect]:
    power = table_of(context, "power", last["subjects"])
    own = power[power["condition"] == picks["condition"]]
    values = dict(zip(own["subject"], own["change"], strict=True))
    return lambda recipe: Effect(f"Change of power ({picks['condition']})", "dB", values)


HEADLINE = Headline(
    options=lambda recipe, inputs: {"condition": list(recipe.conditions)},
    stages=["power"],
    reader=f"{__name__}:reader",
    late_keys=lambda recipe, inputs: [],
    suggested=lambda recipe, inputs, picks: {"band.end": [recipe.band[1] + 2]},
    definition="Each subject's value was the change of power, in decibels.",
)
