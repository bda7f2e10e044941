"""Bringing a study's rejected productions into the plans of its analyses."""

import json
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

from django.db.models import QuerySet

from sylvian.engine.plan import Plan, natural_order
from sylvian.errors import list_names
from sylvian.io.inputs import Input
from sylvian.recipes.base import Recipe
from sylvian.recipes.files import MAX_RECIPE_BYTES
from sylvian.recipes.kinematics import Rejection
from sylvian.recipes.parsing import parse_recipe
from sylvian.stages.kinematics.planning import KINEMATICS
from sylvian.stages.kinematics.review import recording_key
from sylvian_platform.models import Recording, Screening, Study
from sylvian_platform.services.usage import versions_of

REJECTED = "rejected_productions"
_OVERRULED = "The recipe's own rejected_productions are used, and differ from the study's"
_REPLACED = (
    "Productions that were rejected in an earlier version of a recording are not left out, as "
    "its data has changed. Look at them again"
)
_TOO_MANY = (
    "There are too many rejected productions for `sylvian run` to read this recipe.yaml. Reject "
    "whole trial sets where you can, or shorten the reasons."
)

ByRecording = dict[str, list[Rejection]]  # by `recording_key`


def saved_rejections(study: Study | int) -> ByRecording:
    """A recording that somebody has reviewed is there, even if nothing in it is rejected."""
    screenings = Screening.objects.filter(study=study).prefetch_related("stretches")
    return {
        each.key: [stretch.rejection(each.key) for stretch in each.stretches.all()]
        for each in screenings
    }


def rejections_in(recipe: Mapping[str, Any], subject: str) -> list[Rejection]:
    return [Rejection(**each) for each in recipe.get(REJECTED, {}).get(subject, [])]


def recording_keys(plan: Plan) -> dict[str, list[str]]:
    """For each subject with tracks, the keys of the recordings in the order of their indices."""
    return {
        str(step.subject): [recording_key(each) for each in step.inputs if each.is_analysable]
        for step in plan.own_steps
        if step.stage == KINEMATICS.name
    }


def plan_with_rejections(
    study: Study, recipe: Recipe, inputs: Sequence[Input], planned: Callable[[Recipe], Plan]
) -> Plan:
    """What the recipe itself says of a recording goes before the study's review of it."""
    if REJECTED not in type(recipe).model_fields or not (saved := saved_rejections(study)):
        return planned(recipe)
    asked = recipe.as_dict()
    likely: dict[str, list[str]] = {}
    for source in inputs:
        if (
            source.is_analysable
            and source.subject
            and source.subject not in recipe.exclude_subjects
        ):
            likely.setdefault(source.subject, []).append(recording_key(source))
    taken = _merged(asked, saved, likely)
    plan = planned(parse_recipe(asked | {REJECTED: taken}))
    # Only a plan says which recordings are read. Mostly that is all, and one plan will do.
    read = recording_keys(plan)
    if (needed := _merged(asked, saved, read)) != taken:
        plan = planned(parse_recipe(asked | {REJECTED: needed}))

    unused = {
        _OVERRULED: [label for label in read if differs(plan.recipe, label, read[label], saved)],
        _REPLACED: _with_replaced_data(study, plan, read, saved),
    }
    warnings = [
        f"{start}, for subject{'s' * (len(subjects) > 1)} {list_names(subjects)}."
        for start, subjects in unused.items()
        if subjects
    ]
    warnings += [_TOO_MANY] * (len(json.dumps(needed)) > 0.9 * MAX_RECIPE_BYTES)
    return plan.model_copy(update={"warnings": [*plan.warnings, *warnings]})


def differs(
    recipe: Mapping[str, Any], subject: str, keys: Collection[str], saved: ByRecording
) -> bool:
    """Whether the study rejects other stretches of these recordings. Reasons change no number."""

    def places(rejections: Iterable[Rejection]) -> set[tuple[str, float, float]]:
        return {(each.recording, each.start, each.stop) for each in rejections}

    reviewed = saved.keys() & keys
    own = (each for each in rejections_in(recipe, subject) if each.recording in reviewed)
    return places(own) != places(each for key in reviewed for each in saved[key])


def giving_way(recipe: dict[str, Any], study: Study) -> dict[str, Any]:
    """The recipe without its own word on the recordings that the study has reviewed."""
    if not recipe.get(REJECTED):
        return recipe
    reviewed = set(Screening.objects.filter(study=study).values_list("key", flat=True))
    kept = {
        label: [each for each in own if each["recording"] not in reviewed]
        for label, own in recipe[REJECTED].items()
    }
    return recipe | {REJECTED: {label: own for label, own in kept.items() if own}}


def pass_to_copies(study: Study, going: QuerySet[Recording]) -> None:
    """Before these are deleted: a file that was uploaded twice keeps its review in the other."""
    if screenings := list(Screening.objects.filter(study=study, recording__in=going)):
        staying = study.recordings.exclude(pk__in=going).prefetch_related("files")
        copies = {recording_key(each.as_input()): each for each in staying}
        for screening in (each for each in screenings if each.key in copies):
            screening.recording = copies[screening.key]
            screening.save(update_fields=["recording"])


def _merged(
    asked: Mapping[str, Any], saved: ByRecording, keys: Mapping[str, Sequence[str]]
) -> dict[str, Any]:
    """In a fixed order, so that the recipe does not depend on who was reviewed first."""
    merged = dict(asked[REJECTED])
    for label in keys:
        own = merged.get(label)
        if own == []:  # the recipe rejects nothing of this subject
            continue
        open_keys = set(keys[label]) - {each["recording"] for each in own or []}
        if added := [each.model_dump() for key in sorted(open_keys) for each in saved.get(key, [])]:
            merged[label] = [*(own or []), *added]
    return {label: merged[label] for label in sorted(merged, key=natural_order)}


def _with_replaced_data(
    study: Study, plan: Plan, read: Mapping[str, Sequence[str]], saved: ByRecording
) -> list[str]:
    """Whoever has reviewed a file would otherwise take it that this holds for its successor."""
    rejecting = (
        Screening.objects.filter(study=study)
        .exclude(stretches=None)
        .exclude(recording__replaced_by=None)
    )
    if not (replaced := set(rejecting.values_list("recording", flat=True))):
        return []
    unreviewed = {
        each.folder.name: str(each.subject)
        for each in plan.inputs
        if each.is_analysable and each.subject in read and recording_key(each) not in saved
    }
    recordings = list(study.recordings.filter(folder_name__in=unreviewed))
    versions = versions_of(study, recordings)
    stale = (each for each in recordings if replaced.intersection(versions[each.pk]))
    return sorted({unreviewed[each.folder_name.hex] for each in stale}, key=natural_order)
