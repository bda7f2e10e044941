"""Checking, queueing, cancelling and retrying analyses."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from django.db import transaction
from django.utils import timezone

from sylvian.engine.plan import Plan, make_plan
from sylvian.errors import InputError, Problem, RecipeError, list_names
from sylvian.io.names import entities
from sylvian.pipelines import get_pipeline
from sylvian.recipes.base import Recipe
from sylvian.recipes.files import recipe_from_text
from sylvian.recipes.parsing import parse_recipe
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, Recording, Reread, State, Study, Upload, User, Verdict
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.locks import lock
from sylvian_platform.services.names import clean_name
from sylvian_platform.services.progress import progress_of
from sylvian_platform.services.scheduling import lay_out_steps


@dataclass(frozen=True)
class Check:
    """What queueing would do. With `problems` there is no plan."""

    problems: Sequence[Problem] = ()
    warnings: list[str] = field(default_factory=list)
    plan: Plan | None = None


def check_analysis(
    study: Study, recipe: object, recording_ids: Iterable[int] | None = None
) -> Check:
    """Try a recipe (a mapping, a `Recipe` or YAML text) on some or all of the study's data."""
    try:
        plan = _plan(study, _parse(recipe), _chosen(study, recording_ids))
    except RecipeError as error:
        return Check(problems=error.problems)
    except InputError as error:
        return Check(problems=[Problem("", str(error))])
    return Check(warnings=plan.warnings, plan=plan)


def queue_analysis(
    study: Study,
    user: User | None,
    recipe: object,
    recording_ids: Iterable[int] | None = None,
    *,
    name: str = "",
) -> Analysis:
    """Like `check_analysis`, but raises `RecipeError` or queues it."""
    parsed = _parse(recipe)
    name = clean_name(name.strip() or get_pipeline(parsed.analysis).title, "analysis")
    recordings = _chosen(study, recording_ids)
    plan = _plan(study, parsed, recordings)
    with transaction.atomic():
        analysis = Analysis(study=study, created_by=user, name=name, pipeline=parsed.analysis)
        _start(analysis, parsed, plan, recordings)
    return analysis


@transaction.atomic
def cancel_analysis(analysis: Analysis) -> None:
    """Workers stop its steps at their next heartbeat. Finished steps stay in the cache."""
    lock(analysis)
    if analysis.state == State.CANCELLED:
        return
    if not analysis.active:
        raise Conflict(f"The analysis has already ended: it is {analysis.state}.")
    analysis.steps.filter(state__in=(State.WAITING, *IN_HAND)).update(state=State.CANCELLED)
    analysis.state, analysis.finished = State.CANCELLED, timezone.now()
    analysis.save(update_fields=["state", "finished"])


def retry_analysis(analysis: Analysis, *, without: Sequence[str] = ()) -> None:
    """Plan a failed or cancelled analysis again, on its own recordings as since corrected."""
    _require_stopped(analysis)
    recipe = parse_recipe(analysis.recipe)
    recipe = recipe.changed(exclude_subjects=[*recipe.exclude_subjects, *without])
    recordings = _chosen(analysis.study, _current_versions(analysis.recordings.all()))
    plan = _plan(analysis.study, recipe, recordings)
    with transaction.atomic():
        lock(analysis)
        _require_stopped(analysis)
        _start(analysis, recipe, plan, recordings)


def go_on_without_failed(analysis: Analysis) -> list[str]:
    """Retry with the failed subjects left out, and return them."""
    _require_stopped(analysis)
    failed = list(progress_of(analysis).failed_subjects)
    if not failed:
        raise Conflict("No subject failed, so there is none to leave out. Retry instead.")
    retry_analysis(analysis, without=failed)
    return failed


def result_files(analysis: Analysis) -> dict[str, int]:
    """The path and size of each file of the result. Nothing else may be served from its folder."""
    if analysis.state != State.DONE:
        return {}
    folder = analysis.result_folder
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.stat().st_size for path in files}


def _parse(recipe: object) -> Recipe:
    return recipe_from_text(recipe) if isinstance(recipe, str) else parse_recipe(recipe)


def _chosen(study: Study, ids: Iterable[int] | None) -> list[Recording]:
    current = {each.pk: each for each in Recording.objects.filter(study=study).analysable()}
    wanted = list(current if ids is None else dict.fromkeys(ids))
    if unknown := [str(each) for each in wanted if each not in current]:
        raise RecipeError(Problem("", f"The study has no recording {list_names(unknown)}."))
    return [current[each] for each in wanted]


def _current_versions(recordings: Iterable[Recording]) -> Iterable[int]:
    for recording in recordings:
        while recording.replaced_by:
            recording = recording.replaced_by
        if not recording.removed:
            yield recording.pk


def _plan(study: Study, recipe: Recipe, recordings: list[Recording]) -> Plan:
    rereads = Reread.objects.filter(recording__in=recordings, state__in=IN_HAND)
    if names := list(rereads.values_list("recording__name", flat=True)):
        message = f"{list_names(names)} is being read with new options. Try again in a moment."
        raise RecipeError(Problem("", message))
    plan = make_plan(recipe, [recording.as_input() for recording in recordings])
    folders = {source.folder for source in plan.inputs}
    doubts = list(_doubts(study, [each for each in recordings if each.folder in folders]))
    return plan.model_copy(update={"warnings": [*plan.warnings, *doubts]})


def _doubts(study: Study, used: list[Recording]) -> Iterable[str]:
    """What the platform knows about the data and the pipeline cannot."""
    if study.batches.filter(state__in=IN_HAND).exists():
        yield "Files that were still being imported when this was queued are not part of it."
    failed = Upload.objects.filter(batch__study=study, verdict=Verdict.FAILED, held=True)
    named = {entities(path).get("sub", "") for path in failed.values_list("path", flat=True)}
    absent = sorted(named - {"", *study.subjects.values_list("label", flat=True)})
    if absent and any(each.session for each in used):
        yield f"These subjects are missing, as their files failed to import: {list_names(absent)}."
    guessed = [each.name for each in used if each.subject_guessed]
    if guessed and len(used) > 1:
        yield (
            f"These files name no subject, so each counts as one of its own: "
            f"{list_names(guessed)}. Correct their labels if that is wrong."
        )


def _require_stopped(analysis: Analysis) -> None:
    if analysis.state not in (State.FAILED, State.CANCELLED):
        raise Conflict(
            f"Only a failed or cancelled analysis can be retried, and this one is {analysis.state}."
        )


def _start(analysis: Analysis, recipe: Recipe, plan: Plan, recordings: list[Recording]) -> None:
    analysis.recipe_json = json.dumps(recipe.as_dict())
    analysis.plan_json = plan.model_dump_json()
    analysis.warnings = plan.warnings
    analysis.simulated = any(source.contents.simulated for source in plan.inputs)
    analysis.state, analysis.error = State.QUEUED, ""
    analysis.started = analysis.finished = None
    analysis.save()
    analysis.recordings.set(recordings)
    lay_out_steps(analysis, plan)
