"""What the form holds, and its live check."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sylvian.engine.plan import Plan
from sylvian.errors import RecipeError, list_names
from sylvian.locking.verdicts import verdict_of
from sylvian.pipelines import get_pipeline
from sylvian.recipes.parsing import parse_recipe
from sylvian_frontend.pages.recipe_form.controls import UNFILLED
from sylvian_frontend.pages.recipe_form.form import RecipeForm
from sylvian_frontend.pages.recipe_form.sources import Source
from sylvian_platform.models import Analysis, Study
from sylvian_platform.services.analyses import Check, check_analysis


@dataclass
class Draft:
    """An analysis that has not been queued, or a recipe that has not been locked."""

    study: Study
    sources: dict[str, Source]
    source: Source
    form: RecipeForm
    name: str = ""
    notes: list[str] = field(default_factory=list)
    source_gone: bool = False
    untouched: bool = False
    locking: bool = False
    hypothesis: str = ""

    def hold(self, values: Mapping[str, Any]) -> None:
        self.form = RecipeForm.holding(get_pipeline(values["analysis"]), self.source.inputs, values)
        if ignored := self.form.ignored(values):
            self.notes.append(
                f"These keys do not apply with the recipe's other settings: {list_names(ignored)}."
            )


def checked(draft: Draft) -> dict[str, Any]:
    context = {"study": draft.study, "draft": draft, "form": draft.form}
    context["event_counts"] = json.dumps(draft.form.event_counts())
    if faults := draft.form.faults():
        return context | _to_settle(draft, faults)
    found = _check_lock(draft) if draft.locking else _check(draft)
    context |= _to_settle(draft, [draft.form.locate(problem) for problem in found.problems])
    return context | {
        "warnings": [draft.form.with_titles(warning) for warning in found.warnings],
        "work": found.plan and work_of(draft.study, found.plan),
        "estimate": found.estimate,
        "lock_verdict": found.plan and verdict_of(found.plan),
        "takes": found.estimate and roughly(found.estimate.seconds),
    }


def _check(draft: Draft) -> Check:
    return check_analysis(draft.study, draft.form.values, draft.source.ids)


def _check_lock(draft: Draft) -> Check:
    """It need not fit the data that is here so far, but its author should know if it does not."""
    try:
        parse_recipe(draft.form.values)
    except RecipeError as error:
        return Check(problems=error.problems)
    misfits = _check(draft).problems if draft.source.recordings else ()
    return Check(warnings=[f"It would not run on the present data. {each}" for each in misfits])


def _to_settle(draft: Draft, problems: list[dict[str, str]]) -> dict[str, Any]:
    """Problems that read alike are one item. What nobody got wrong is a to-do, not an error."""
    alike: dict[tuple[str, str], list[str]] = {}
    for problem in problems:
        alike.setdefault((problem["title"], problem["message"]), []).append(problem["control"])
    items = [
        {"title": title, "message": message, "controls": controls}
        | {"to_do": draft.untouched or message in UNFILLED}
        for (title, message), controls in alike.items()
    ]
    return {"problems": items}


def work_of(study: Study, plan: Plan) -> dict[str, Any]:
    """Who will be analysed, and how many steps of each kind must run or are cached."""
    cache = Analysis(study=study).cache
    stages: dict[str, dict[str, Any]] = {}
    for step in plan.steps:
        stage = stages.setdefault(step.stage, {"title": step.title, "to_run": 0, "cached": 0})
        stage["cached" if cache.has(step) else "to_run"] += 1
    subjects = {label for each in plan.inputs if each.is_analysable for label in each.subjects}
    left_out = plan.recipe["exclude_subjects"]
    assert isinstance(left_out, list)
    return {"n_subjects": len(subjects.difference(left_out)), "stages": list(stages.values())}


def roughly(seconds: float) -> str:
    """No more exact than an estimate is."""
    if seconds < 45:
        return "Under a minute"
    minutes = max(round(seconds / 60), 1)
    if minutes < 55:
        count, unit = (minutes if minutes <= 5 else 5 * round(minutes / 5)), "minute"
    elif minutes < 36 * 60:
        count, unit = round(minutes / 60), "hour"
    else:
        count, unit = round(minutes / (24 * 60)), "day"
    return f"About {count} {unit}{'s' * (count > 1)}"
