"""Checking the robustness of a finished analysis."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sylvian.engine.plan import Plan
from sylvian.errors import InputError, Problem, RecipeError
from sylvian.io.inputs import Input
from sylvian.recipes.base import Recipe
from sylvian.recipes.parsing import parse_recipe
from sylvian.recipes.robustness import Robustness
from sylvian.robustness.grid import Grid, suggested_check
from sylvian.robustness.headline import headline_of
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, User
from sylvian_platform.services.analyses import Check
from sylvian_platform.services.repeating import (
    default_name,
    frozen_plan,
    queue_like,
    tried_like,
)


@dataclass(frozen=True)
class Checkable:
    """Its methods take a check as the recipe's key `robustness` has it."""

    source: Analysis
    plan: Plan

    @classmethod
    def of(cls, source: Analysis) -> "Checkable":
        """Raises `Conflict` if it has no result, or its data is gone."""
        return cls(source, frozen_plan(source))

    @cached_property
    def recipe(self) -> Recipe:
        return parse_recipe(self.plan.recipe)

    @cached_property
    def inputs(self) -> list[Input]:
        return [each for each in self.plan.inputs if each.is_analysable]

    @property
    def on_tables(self) -> bool:
        return all(each.contents.kind == "table" for each in self.inputs)

    @cached_property
    def effects(self) -> dict[str, list[str]]:
        """What says which effect is followed -> its options, the default first."""
        try:
            return headline_of(self.recipe.analysis).options(self.recipe, self.inputs)
        except RecipeError as error:
            raise Conflict(
                f"Analysis #{self.source.pk} cannot be checked as it is. Run it again with this "
                f"changed, and check that result. {error}"
            ) from None

    @property
    def default_name(self) -> str:
        return default_name(self.source, "robustness")

    def suggested(self, effect: Mapping[str, str]) -> Robustness:
        return suggested_check(self.recipe, self.inputs, effect)

    def tried(self, check: Mapping[str, Any]) -> Check:
        """What queueing would do."""
        try:
            return tried_like(self.source, robustness=self._completed(check))
        except InputError as error:
            return Check.refusing(error)

    def queue(self, user: User | None, check: Mapping[str, Any], name: str = "") -> Analysis:
        name = name.strip() or self.default_name
        return queue_like(self.source, user, name, robustness=self._completed(check))

    def _completed(self, check: Mapping[str, Any]) -> dict[str, Any]:
        """With no `vary` at all, the suggested one."""
        asked = parse_recipe(self.plan.recipe | {"robustness": dict(check)}).robustness
        vary = asked.vary if "vary" in check else self.suggested(asked.effect).vary
        if not vary:
            raise RecipeError(Problem("robustness.vary", "Choose at least one setting to vary."))
        return asked.model_dump() | {"vary": vary}


def count_impossible(plan: Plan) -> int:
    """The variants that planning has already refused."""
    refused = plan.steps[-1].settings["refused"]
    assert isinstance(refused, list)
    return len(refused)


def count_variants(plan: Plan) -> int:
    vary = parse_recipe(plan.recipe).robustness.vary
    return len(list(Grid.of(plan.recipe, vary).settings()))
