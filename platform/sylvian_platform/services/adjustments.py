"""Bringing a study's adjusted coregistrations into the plans of its analyses."""

from collections.abc import Sequence

from sylvian.engine.plan import make_plan
from sylvian.engine.steps import LeftOut
from sylvian.errors import list_names
from sylvian.io.inputs import Input
from sylvian.recipes.anatomy import Anatomy
from sylvian.recipes.base import Recipe
from sylvian.stages.anatomy.head_inputs import HeadInputs
from sylvian.stages.anatomy.planning import HEAD_MODEL
from sylvian_platform.models import Study
from sylvian_platform.services.heads import adjustments_in, heads_of

_STALE = (
    "The adjusted coregistration was not used: it was made for other recordings, sensors or "
    "anatomy, so the automatic fit applies. Adjust it again, or remove it, on the Coregistration "
    "page."
)
_OVERRULED = (
    "The adjusted coregistration was not used: the recipe has another in anatomy.adjustments, "
    "which goes before the study's."
)


def with_adjustments(
    study: Study, recipe: Recipe, inputs: Sequence[Input], left_out: LeftOut
) -> tuple[Recipe, list[str]]:
    """The recipe with the adjustments that hold, and warnings of those that are not used."""
    if not (held := adjustments_in(study)):
        return recipe, []
    plan = make_plan(recipe, inputs, left_out)
    steps = {step.subject: step for step in plan.own_steps if step.stage == HEAD_MODEL.name}
    if not steps:
        return recipe, []
    asked = Anatomy.model_validate(plan.recipe["anatomy"])
    sensors = next(iter(steps.values())).settings["sensors"]
    settings = Anatomy.model_validate({"heads": asked.heads, "sensors": sensors})
    subjects = list(study.subjects.filter(pk__in=held, label__in=steps))

    taken = {}
    unused: dict[str, list[str]] = {_STALE: [], _OVERRULED: []}
    for head in heads_of(study, subjects, settings):
        label, saved = head.subject.label, head.adjustment
        read = steps[label].inputs
        planned = HeadInputs.of([each for each in read if each.is_analysable], read, settings)
        holds = head.saved and planned.rests_on(saved.basis)
        if own := asked.adjustments.get(label):
            if holds and own.model_copy(update={"basis": saved.basis}) != saved:
                unused[_OVERRULED].append(label)
        elif holds:
            taken[label] = saved
        else:
            unused[_STALE].append(label)
    warnings = [
        f"Subject{'s' * (len(whom) > 1)} {list_names(whom)}: {warning}"
        for warning, whom in unused.items()
        if whom
    ]
    merged = dict(sorted((asked.adjustments | taken).items()))
    anatomy = asked.model_copy(update={"adjustments": merged}).model_dump(mode="json")
    return recipe.changed(anatomy=anatomy) if taken else recipe, warnings
