"""Bringing a study's decisions on ICA components into the plans of its analyses."""

import json
from collections.abc import Collection, Sequence
from typing import Any

from django.db import transaction

from sylvian.engine.plan import Plan, make_plan
from sylvian.engine.steps import LeftOut
from sylvian.errors import InputError, list_names
from sylvian.io.inputs import Input
from sylvian.recipes.base import Recipe
from sylvian.recipes.parsing import parse_recipe
from sylvian.stages.components.review import fits_of
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, Decision, State, Step, Study
from sylvian_platform.services.commitments import note_verdict
from sylvian_platform.services.lineage import keeps_its_decisions
from sylvian_platform.services.locks import lock
from sylvian_platform.services.scheduling import end_analysis, revise_steps

CHOICES = "component_choices"
_OVERRULED = "The recipe's own component_choices are used, and differ from the study's review"
_OF_OTHER_FITS = (
    "The study's review of ICA components was of other data or settings, so the suggestions apply"
)


def plan_with_decisions(
    study: Study, recipe: Recipe, inputs: Sequence[Input], left_out: LeftOut
) -> Plan:
    """A choice that the recipe itself makes for a fit goes before the study's."""
    plan = make_plan(recipe, inputs, left_out)
    open_fits = [fit.id for fit in fits_of(plan).values() if fit.choice is None]
    found = Decision.objects.filter(study=study, fit__in=open_fits)
    if taken := dict(found.values_list("subject", "choice")):
        plan = make_plan(_choosing(recipe, taken), inputs, left_out)
    return _warning_of_unused(study, plan)


def decisions_on(analysis: Analysis) -> list[tuple[Step, Decision | None]]:
    """Each step that fits an ICA, with what has been decided about that fit."""
    steps = list(analysis.steps.exclude(fit="").defer("log").order_by("position"))
    found = Decision.objects.filter(study=analysis.study_id, fit__in=[step.fit for step in steps])
    by_fit = {(each.subject, each.fit): each for each in found.select_related("decided_by")}
    return [(step, by_fit.get((step.subject, step.fit))) for step in steps]


def not_taken_up(analysis: Analysis) -> list[tuple[Step, Decision]]:
    """Decisions that the plan lacks. The recipe's own choices give way only to later ones."""
    fitted = list(decisions_on(analysis))
    own = analysis.recipe.get(CHOICES, {}) if fitted else {}
    return [
        (step, decision)
        for step, decision in fitted
        if decision and decision.choice != step.choice
        if step.choice is None or step.subject not in own or decision.decided > analysis.created
    ]


def catch_up(analysis: Analysis, *, accepting: bool = False) -> None:
    """Plan a running analysis again, on the same inputs, with every decision that it lacks.

    With `accepting`, it also stops waiting, and takes the suggestions wherever nobody has decided.
    Planning takes no lock, so a plan is used only if nobody else has changed it meanwhile.
    """
    if keeps_its_decisions(analysis):
        return None
    row = Analysis.objects.filter(pk=analysis.pk)
    while True:
        before = row.values_list("plan_json", flat=True).get()
        analysis.refresh_from_db()
        choices = {step.subject: decision.choice for step, decision in not_taken_up(analysis)}
        if not analysis.active or not (choices or accepting):
            return None
        plan, error = None, ""
        try:
            plan = _planned_again(analysis, Plan.model_validate_json(before), choices, accepting)
        except InputError as refusal:
            if accepting:
                raise
            error = f"It could not be planned again after the review. {refusal}"
        with transaction.atomic():
            lock(analysis)
            if not analysis.active or not row.filter(plan_json=before).exists():
                continue
            if plan is None:
                return end_analysis(analysis, State.FAILED, error)
            asked = without_choices(analysis.recipe, choices)
            analysis.recipe_json = json.dumps(_accepting(asked) if accepting else asked)
            analysis.plan_json, analysis.warnings = plan.model_dump_json(), plan.warnings
            note_verdict(analysis, plan)
            analysis.save(update_fields=["recipe_json", "plan_json", "warnings", "lock_verdict"])
            return revise_steps(analysis, plan)


def without_choices(recipe: dict[str, Any], subjects: Collection[str]) -> dict[str, Any]:
    own = recipe.get(CHOICES, {})
    return recipe | {CHOICES: {label: own[label] for label in own if label not in subjects}}


def _planned_again(analysis: Analysis, old: Plan, choices: dict[str, Any], accepting: bool) -> Plan:
    recipe = parse_recipe(_accepting(old.recipe) if accepting else old.recipe)
    new = make_plan(_choosing(recipe, choices), old.inputs, old.left_out, as_read=True)
    if accepting and (skipped := [each for each in fits_of(old) if each not in fits_of(new)]):
        raise Conflict(
            "Nothing in the data can suggest a component, so these subjects need a review: "
            f"{list_names(skipped)}."
        )
    return _warning_of_unused(analysis.study, succeeding(old, new))


def succeeding(old: Plan, new: Plan) -> Plan:
    """A plan on the inputs of an old one, with its lock and its warnings.

    Those also cover the study, and inputs that no step reads. Only the ones that the change itself
    brings or ends may come or go.
    """
    unchanged = make_plan(parse_recipe(old.recipe), old.inputs, old.left_out, as_read=True).warnings
    warnings = [each for each in old.warnings if each in new.warnings or each not in unchanged]
    warnings += [each for each in new.warnings if each not in (*unchanged, *warnings)]
    return new.model_copy(update={"warnings": warnings, "lock": old.lock})


def _warning_of_unused(study: Study, plan: Plan) -> Plan:
    """Whoever has reviewed a subject would otherwise take it that the review applies."""
    fits = fits_of(plan)
    unused: dict[str, set[str]] = {_OVERRULED: set(), _OF_OTHER_FITS: set()}
    for decision in Decision.objects.filter(study=study, subject__in=fits):
        fit = fits[decision.subject]
        if fit.choice is None and not fit.awaits_review:
            unused[_OF_OTHER_FITS].add(decision.subject)
        elif fit.choice and fit.id == decision.fit and sorted(fit.choice.remove) != decision.remove:
            unused[_OVERRULED].add(decision.subject)
    warnings = [each for each in plan.warnings if not each.startswith(tuple(unused))]
    warnings += [
        f"{start}, for subject{'s' * (len(subjects) > 1)} {list_names(sorted(subjects))}."
        for start, subjects in unused.items()
        if subjects
    ]
    return plan.model_copy(update={"warnings": warnings})


def _choosing(recipe: Recipe, choices: dict[str, Any]) -> Recipe:
    """In a fixed order, so that the recipe does not depend on who was reviewed first."""
    merged = recipe.as_dict()[CHOICES] | choices
    return recipe.changed(**{CHOICES: dict(sorted(merged.items()))})


def _accepting(recipe: dict[str, Any]) -> dict[str, Any]:
    if isinstance(recipe["cleaning"], str):
        return recipe
    steps = [
        step | {"review": "accept"} if step["step"] == "ica" else step
        for step in recipe["cleaning"]
    ]
    return recipe | {"cleaning": steps}
