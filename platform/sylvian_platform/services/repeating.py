"""Repeating a finished analysis with something added, on the very inputs that it read.

What the study has corrected, excluded or reviewed since does not apply, so its numbers stay.
"""

from typing import Any

from sylvian.engine.plan import Plan, make_plan
from sylvian.errors import InputError, list_names
from sylvian.recipes.parsing import parse_recipe
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, State, User
from sylvian_platform.services import analyses
from sylvian_platform.services.decisions import succeeding
from sylvian_platform.services.estimates import estimate
from sylvian_platform.services.names import MAX_NAME, clean_name


def frozen_plan(source: Analysis) -> Plan:
    """With its inputs where they are now, and the recipe's keys of today."""
    if source.state != State.DONE:
        raise Conflict(f"Analysis #{source.pk} has no result to check: it is {source.state}.")
    plan = source.plan
    folders = {each.folder.name: each.folder for each in source.recordings.all()}
    if gone := [each.name for each in plan.inputs if each.folder.name not in folders]:
        raise Conflict(
            f"Some of the data of analysis #{source.pk} was deleted for good: {list_names(gone)}. "
            "Run it again on the data that the study has now, and check that result."
        )
    inputs = [each.model_copy(update={"folder": folders[each.folder.name]}) for each in plan.inputs]
    return plan.model_copy(update={"inputs": inputs, "recipe": parse_recipe(plan.recipe).as_dict()})


def _planned_like(old: Plan, changes: dict[str, Any]) -> Plan:
    """Raises `RecipeError` if the changed keys do not fit."""
    recipe = parse_recipe(old.recipe | changes)
    return succeeding(old, make_plan(recipe, old.inputs, old.left_out, as_read=True))


def tried_like(source: Analysis, **changes: Any) -> analyses.Check:
    """What queueing would do, with only those warnings that the source does not have."""
    old = frozen_plan(source)
    try:
        plan = _planned_like(old, changes)
    except InputError as error:
        return analyses.Check.refusing(error)
    warnings = [each for each in plan.warnings if each not in old.warnings]
    return analyses.Check(warnings=warnings, plan=plan, estimate=estimate(source.study, plan))


def default_name(source: Analysis, key: str) -> str:
    suffix = f" ({key})"
    return source.name.removesuffix(suffix)[: MAX_NAME - len(suffix)] + suffix


def queue_like(source: Analysis, user: User | None, name: str, **changes: Any) -> Analysis:
    plan = _planned_like(frozen_plan(source), changes)
    # As asked for, so that running it again takes the study's reviews as any other does.
    recipe = parse_recipe(source.recipe | {key: plan.recipe[key] for key in changes})
    if recipe == parse_recipe(source.recipe):
        raise Conflict(f"Analysis #{source.pk} already has just that. Change something first.")
    analysis = Analysis(study=source.study, created_by=user, pipeline=source.pipeline)
    analysis.name, analysis.revises = clean_name(name, "analysis"), source
    analyses.queue_planned(analysis, recipe, plan, list(source.recordings.all()))
    return analysis
