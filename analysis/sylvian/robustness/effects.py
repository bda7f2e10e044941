"""The step that reads the headline effect of variants that share all their earlier steps."""

import json
from dataclasses import asdict
from pkgutil import resolve_name
from typing import Any

from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.recipes.parsing import parse_recipe
from sylvian.robustness.grid import Grid
from sylvian.robustness.headline import headline_of

RECORD = "effects.json"


def run(
    context: StepContext,
    *,
    recipe: dict[str, Any],
    vary: dict[str, list[Any]],
    picks: dict[str, str],
    variants: list[list[int]],
    last: dict[str, Any],
) -> None:
    """A variant that has no effect is kept with the reason, so that the curve can list it."""
    grid = Grid.of(recipe, vary)
    found: list[dict[str, Any]] = []
    try:
        effect_of = resolve_name(headline_of(recipe["analysis"]).reader)(context, picks, last)
    except InputError as error:
        found = [{"setting": setting, "reason": str(error)} for setting in variants]
    for number, setting in enumerate([] if found else variants, 1):
        try:
            effect = asdict(effect_of(parse_recipe(grid.values(setting))))
            found.append({"setting": setting, "effect": effect})
        except InputError as error:
            found.append({"setting": setting, "reason": str(error)})
        context.progress(number / len(variants))
    (context.out / RECORD).write_text(json.dumps(found), encoding="utf-8")
