"""Checking, queueing, naming, cancelling and retrying analyses."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from django.db import transaction
from django.utils import timezone

from sylvian.engine.plan import Plan
from sylvian.errors import InputError, Problem, RecipeError, list_names
from sylvian.pipelines import get_pipeline
from sylvian.recipes.base import Recipe
from sylvian.recipes.files import recipe_from_text
from sylvian.recipes.parsing import parse_recipe
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Action, Analysis, Recording, State, Study, User
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services import activity, endings
from sylvian_platform.services.analysis_data import chosen_recordings, plan_on
from sylvian_platform.services.analysis_support import support_read_by
from sylvian_platform.services.commitments import held_to_lock, note_verdict
from sylvian_platform.services.estimates import Estimate, disk_needed, estimate
from sylvian_platform.services.lineage import added_keys
from sylvian_platform.services.locks import lock
from sylvian_platform.services.names import clean_name
from sylvian_platform.services.progress import progress_of
from sylvian_platform.services.quotas import check_quota
from sylvian_platform.services.scheduling import lay_out_steps


@dataclass(frozen=True)
class Check:
    """What queueing would do. With `problems` there is no plan."""

    problems: Sequence[Problem] = ()
    warnings: list[str] = field(default_factory=list)
    plan: Plan | None = None
    estimate: Estimate | None = None

    @classmethod
    def refusing(cls, error: InputError) -> "Check":
        return cls(error.problems if isinstance(error, RecipeError) else [Problem("", str(error))])


def check_analysis(
    study: Study, recipe: object, recording_ids: Iterable[int] | None = None
) -> Check:
    """Try a recipe (a mapping, a `Recipe` or YAML text) on some or all of the study's data."""
    try:
        parsed, recordings = read_recipe(recipe), chosen_recordings(study, recording_ids)
        plan = held_to_lock(study, plan_on(study, parsed, recordings), recordings)
    except InputError as error:
        return Check.refusing(error)
    return Check(warnings=plan.warnings, plan=plan, estimate=estimate(study, plan))


def queue_analysis(
    study: Study,
    user: User | None,
    recipe: object,
    recording_ids: Iterable[int] | None = None,
    *,
    name: str = "",
) -> Analysis:
    """Like `check_analysis`, but raises `RecipeError` or queues it."""
    parsed = read_recipe(recipe)
    name = clean_name(name.strip() or get_pipeline(parsed.analysis).title, "analysis")
    recordings = chosen_recordings(study, recording_ids)
    plan = held_to_lock(study, plan_on(study, parsed, recordings), recordings)
    recordings += support_read_by(study, plan)
    analysis = Analysis(study=study, created_by=user, name=name, pipeline=parsed.analysis)
    queue_planned(analysis, parsed, plan, recordings)
    return analysis


@transaction.atomic
def queue_planned(
    analysis: Analysis, recipe: Recipe, plan: Plan, recordings: list[Recording]
) -> None:
    """Save a new analysis, and start it."""
    _lock_data(analysis.study, recordings)
    _start(analysis, recipe, plan, recordings)
    _log(analysis, analysis.created_by, "Queued")


def rename_analysis(analysis: Analysis, name: str) -> None:
    analysis.name = clean_name(name, "analysis")
    analysis.save(update_fields=["name"])


@transaction.atomic
def cancel_analysis(analysis: Analysis, user: User | None = None) -> None:
    """Workers stop its steps at their next heartbeat. Finished steps stay in the cache."""
    lock(analysis)
    if analysis.state == State.CANCELLED:
        return
    if not analysis.active:
        raise Conflict(f"The analysis has already ended: it is {analysis.state}.")
    analysis.steps.filter(state__in=(State.WAITING, *IN_HAND)).update(state=State.CANCELLED)
    analysis.state, analysis.finished = State.CANCELLED, timezone.now()
    analysis.save(update_fields=["state", "finished"])
    endings.analysis_ended(analysis, cancelled_by=user)


def retry_analysis(
    analysis: Analysis, user: User | None = None, *, without: Sequence[str] = ()
) -> None:
    """Plan a failed or cancelled analysis again, on its own recordings as since corrected."""
    _require_stopped(analysis)
    recipe = parse_recipe(analysis.recipe)
    recipe = recipe.changed(exclude_subjects=[*recipe.exclude_subjects, *without])
    _require_inputs_kept(analysis)
    # What is left out now stays on offer, in case it is back by the next retry.
    recordings = latest_versions(analysis)
    offered = set(recordings)
    usable = [each for each in chosen_recordings(analysis.study, None) if each in offered]
    plan = held_to_lock(analysis.study, plan_on(analysis.study, recipe, usable), usable, analysis)
    recordings = list(dict.fromkeys([*recordings, *support_read_by(analysis.study, plan)]))
    if trashed := [each.name for each in recordings if each.removed]:
        warning = f"In the trash, and so left out: {list_names(trashed)}."
        plan = plan.model_copy(update={"warnings": [*plan.warnings, warning]})
    with transaction.atomic():
        _lock_data(analysis.study, recordings)
        lock(analysis)
        _require_stopped(analysis)
        _start(analysis, recipe, plan, recordings)
        _log(analysis, user, "Retried")
        if user:
            analysis.followers.get_or_create(user=user)


def go_on_without_failed(analysis: Analysis, user: User | None = None) -> list[str]:
    """Retry with the failed subjects left out, and return them."""
    _require_stopped(analysis)
    if added_keys(analysis):
        raise Conflict(
            f"This checks the result of analysis #{analysis.revises_id}, which has all these "
            "subjects. Change the check, or run that analysis again without them."
        )
    failed = list(progress_of(analysis).failed_subjects)
    if not failed:
        raise Conflict("No subject failed, so there is none to leave out. Retry instead.")
    retry_analysis(analysis, user, without=failed)
    return failed


def result_files(analysis: Analysis) -> dict[str, int]:
    """The path and size of each file of the result. Nothing else may be served from its folder."""
    if analysis.state != State.DONE:
        return {}
    folder = analysis.result_folder
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.stat().st_size for path in files}


def read_recipe(recipe: object) -> Recipe:
    return recipe_from_text(recipe) if isinstance(recipe, str) else parse_recipe(recipe)


def _log(analysis: Analysis, user: User | None, verb: str) -> None:
    text = f"{verb} analysis {activity.title_of(analysis)}."
    activity.record(analysis.study_id, user, Action.RUN, text, analysis=analysis)


def latest_versions(analysis: Analysis) -> list[Recording]:
    latest = []
    for recording in analysis.recordings.all():
        while recording.replaced_by:
            recording = recording.replaced_by
        latest.append(recording)
    return list(dict.fromkeys(latest))


def _require_inputs_kept(analysis: Analysis) -> None:
    kept = {name.hex for name in analysis.recordings.values_list("folder_name", flat=True)}
    if gone := [source.name for source in analysis.plan.inputs if source.folder.name not in kept]:
        raise Conflict(
            f"This analysis cannot be retried, as some of its data was deleted for good: "
            f"{list_names(gone)}. Start a new analysis with the data that the study has now."
        )


def _lock_data(study: Study, recordings: list[Recording]) -> None:
    """Planning takes no lock, and nothing may be deleted for good under a queued analysis."""
    lock(study)
    kept = set(study.recordings.values_list("pk", flat=True))
    if any(each.pk not in kept for each in recordings):
        raise Conflict("Some of the data was deleted just now. Try again.")


def _require_stopped(analysis: Analysis) -> None:
    if analysis.state not in (State.FAILED, State.CANCELLED):
        raise Conflict(
            f"Only a failed or cancelled analysis can be retried, and this one is {analysis.state}."
        )


def _start(analysis: Analysis, recipe: Recipe, plan: Plan, recordings: list[Recording]) -> None:
    check_quota(analysis.study, disk_needed(analysis.study, plan), "The analysis")
    analysis.recipe_json = json.dumps(recipe.as_dict())
    analysis.plan_json = plan.model_dump_json()
    analysis.warnings = plan.warnings
    note_verdict(analysis, plan)
    analysis.simulated = any(source.contents.simulated for source in plan.inputs)
    analysis.state, analysis.error = State.QUEUED, ""
    analysis.started = analysis.finished = None
    analysis.save()
    analysis.recordings.set(recordings)
    lay_out_steps(analysis, plan)
