"""Follows a headline effect in this process, running only the steps that are asked for."""

import json
from dataclasses import dataclass
from pathlib import Path

from sylvian.engine.cache import Cache
from sylvian.engine.plan import make_plan
from sylvian.engine.results import Result
from sylvian.recipes.parsing import parse_recipe
from sylvian.robustness.effects import RECORD
from sylvian.robustness.grid import suggested_check


@dataclass(frozen=True)
class Follower:
    recipe: dict
    inputs: list
    cache: Path

    def plan(self, vary=None, effect=None, **changes):
        """With no `vary`, the suggested grid."""
        recipe = self.recipe | changes
        if vary is None:
            plain = make_plan(parse_recipe(recipe), self.inputs)
            vary = suggested_check(parse_recipe(plain.recipe), plain.inputs, effect).vary
        check = {"robustness": {"vary": vary, "effect": effect or {}}}
        return make_plan(parse_recipe(recipe | check), self.inputs)

    def outputs(self, plan, stage):
        cache, asked = Cache(self.cache), [step for step in plan.steps if step.stage == stage]
        wanted = {step.key for step in asked}
        for step in reversed(plan.steps):
            wanted |= set(step.needs.values()) if step.key in wanted else set()
        for step in (step for step in plan.steps if step.key in wanted):
            cache.compute(step)
        return [cache.folder(step.key) for step in asked]

    def part(self, stage, **changes):
        """What a group step of a plain run leaves."""
        plan = make_plan(parse_recipe(self.recipe | changes), self.inputs)
        return Result(self.outputs(plan, stage)[0])

    def effects(self, vary, effect=None, **changes):
        """In the grid's order: each variant's subject -> value, or why it has none."""
        folders = self.outputs(self.plan(vary, effect, **changes), "effects")
        records = [each for folder in folders for each in json.loads((folder / RECORD).read_text())]
        records.sort(key=lambda each: each["setting"])
        return [each.get("reason") or each["effect"]["values"] for each in records]


def recomputations(plan):
    return sum(step.stage == "effects" for step in plan.steps)


def further_stages(plan):
    """Those that only variants run."""
    return {step.stage for step in plan.steps if step.variant} - {"effects"}
