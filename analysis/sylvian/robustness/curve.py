"""The last step of a robustness check: the analysis's own result, with the curve added."""

import json
import shutil
from pkgutil import resolve_name
from typing import Any

import numpy as np
import pandas as pd

from sylvian.engine.cache import RECORD
from sylvian.engine.parts import Part
from sylvian.engine.results import Result, write_json
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.recipes.parsing import parse_recipe
from sylvian.recipes.robustness import Robustness
from sylvian.references import extended
from sylvian.robustness import effects as effects_step
from sylvian.robustness import wording
from sylvian.robustness.grid import Grid, Setting
from sylvian.robustness.headline import Effect, headline_of
from sylvian.robustness.tables import FEWEST_SUBJECTS, Curve


def run(
    context: StepContext,
    *,
    recipe: dict[str, Any],
    check: dict[str, Any],
    refused: list[tuple[list[int], str]],
    main: str,
    effects: list[str],
) -> None:
    asked, headline = Robustness(**check), headline_of(recipe["analysis"])
    grid, own = Grid.of(recipe, asked.vary), Result(context.needs[main])
    reasons = {tuple(setting): reason for setting, reason in refused}
    found = _collect(context, effects, reasons)
    first = next(grid.settings())
    if first not in found:
        raise InputError(f"The recipe's own effect cannot be followed. {reasons[first]}")
    for setting, effect in list(found.items()):
        # Such as the same two conditions in the other order, which would seem to reverse it.
        if (effect.title, effect.unit) != (found[first].title, found[first].unit):
            reasons[setting] = f"It measures something else: {effect.title} ({effect.unit})."
            del found[setting]
    subjects = list(dict.fromkeys(label for effect in found.values() for label in effect.values))
    values = [[effect.values.get(label, np.nan) for effect in found.values()] for label in subjects]
    curve = Curve(grid, list(found), subjects, np.array(values), recipe.get("alpha", 0.05))

    seed = int(context.seed or 0)
    others = {}
    if headline.other_tests:
        others = resolve_name(headline.other_tests)(own, parse_recipe(recipe), asked.effect)
    tables = {
        "variants": curve.variants(asked.permutations, seed),
        "options": curve.options(),
        "choices": curve.choices(),
        "joint": curve.joint(asked.permutations, seed),
        "without_subject": curve.without_each(),
        "subjects": curve.by_subject(),
        "skipped": curve.skipped(reasons),
        "other_tests": pd.DataFrame(list(others.items()), columns=["test", "p"]),
    }
    part = Part(tables={f"robustness_{name}": table for name, table in tables.items()})
    facts = wording.summary(curve, tables, found[first]) | {"effect": asked.effect}
    methods = wording.methods(curve, tables, found[first], headline, part.cite)

    ignored = shutil.ignore_patterns(RECORD)
    shutil.copytree(own.path, context.out, ignore=ignored, dirs_exist_ok=True)
    part.write_files(context.out)
    warnings = [*own.summary.get("warnings", []), *wording.warnings(curve, tables)]
    summary = own.summary | {"robustness": facts, "warnings": warnings}
    write_json(context.out / "summary.json", summary)
    text = extended(own.methods, methods, part.cite)
    (context.out / "methods.md").write_text(text, encoding="utf-8")


def _collect(
    context: StepContext, steps: list[str], reasons: dict[Setting, str]
) -> dict[Setting, Effect]:
    """In the grid's order. Variants that have no effect to test go into `reasons`."""
    found = {}
    for name in steps:
        text = (context.needs[name] / effects_step.RECORD).read_text(encoding="utf-8")
        for record in json.loads(text):
            setting = tuple(record["setting"])
            if "reason" in record:
                reasons[setting] = record["reason"]
                continue
            effect = Effect(**record["effect"])
            values = {label: value for label, value in effect.values.items() if np.isfinite(value)}
            if len(values) < FEWEST_SUBJECTS:
                reasons[setting] = f"It needs {FEWEST_SUBJECTS} subjects, and has {len(values)}."
            else:
                found[setting] = Effect(effect.title, effect.unit, values)
    return dict(sorted(found.items()))
