"""A study's analyses, and the progress and outcome of one."""

from collections.abc import Callable
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from sylvian.engine.results import load_result
from sylvian.errors import InputError
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_frontend.pages.robustness.progress import variant_stages
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Analysis, Role, State, Step, User
from sylvian_platform.services import analyses as service
from sylvian_platform.services.comments import analyses_for
from sylvian_platform.services.lineage import added_keys
from sylvian_platform.services.notices import mark_read
from sylvian_platform.services.progress import Progress, progress_of

PAGE_SIZE = 25

# How an error starts when the machine was at fault, and not the data or the recipe.
_MISHAPS = (
    "Unexpected ",
    "The process ended without an answer",
    "Its worker stopped answering",
    "The server's disk is full",
    "The step ran out of memory",
    "The database",
)


@require_safe
def analyses(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study(request.user, study_id)
    preparing = study.preparing
    only_starred = request.GET.get("show") == "starred"
    listed = analyses_for(study, caller(request), only_starred=only_starred)
    page = Paginator(listed.select_related("created_by"), PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    context = {
        "study": study,
        "page": page,
        "analyses": list(page),
        "only_starred": only_starred,
        "live": preparing or any(each.active for each in page),
        "slowly": not preparing and all(each.paused for each in page if each.active),
        "live_url": request.get_full_path(),
    }
    return render(request, "pages/analyses.html", context)


@require_safe
def analysis(request: HttpRequest, analysis_id: int) -> HttpResponse:
    found = access.get_analysis(request.user, analysis_id)
    if not request.headers.get("HX-Request"):  # a forgotten tab goes on refreshing itself
        mark_read(found.notices.filter(user=caller(request)))
    progress = progress_of(found)
    summary = summary_of(found)
    may_go_on = 0 < len(progress.failed_subjects) < len(progress.subjects) and not added_keys(found)
    context = {
        "study": found.study,
        "analysis": found,
        "starred": found.stars.filter(user=caller(request)).exists(),
        "progress": progress,
        "grid": _grid(progress),
        "variant_stages": variant_stages(progress.steps),
        "failures": _failures(progress),
        "may_go_on": may_go_on,
        "needs_changes": found.state == State.FAILED and not (may_go_on or _mishap(progress)),
        "left_out": found.recipe["exclude_subjects"],
        "summary": summary,
        "warnings": summary.get("warnings", found.warnings),
        "files": service.result_files(found),
        "live": found.active,
        "slowly": found.paused,
    }
    return render(request, "pages/analysis.html", context)


@require_safe
def step(request: HttpRequest, step_id: int) -> HttpResponse:
    found = access.get_step(request.user, step_id)
    live = found.active or (found.state == State.WAITING and found.analysis.active)
    context = {"study": found.analysis.study, "step": found, "live": live}
    return render(request, "pages/step.html", context)


@require_POST
def cancel(request: HttpRequest, analysis_id: int) -> HttpResponse:
    return _act(request, analysis_id, service.cancel_analysis)


@require_POST
def retry(request: HttpRequest, analysis_id: int) -> HttpResponse:
    return _act(request, analysis_id, service.retry_analysis)


@require_POST
def go_on(request: HttpRequest, analysis_id: int) -> HttpResponse:
    return _act(request, analysis_id, service.go_on_without_failed)


def summary_of(analysis: Analysis) -> dict[str, Any]:
    """The result's summary.json, which is empty until there is a result."""
    if analysis.state != State.DONE:
        return {}
    try:
        return load_result(analysis.result_folder).summary
    except (InputError, OSError, ValueError):  # one damaged result must not break a list
        return {"unreadable": True}


def _act(
    request: HttpRequest, analysis_id: int, act: Callable[[Analysis, User], object]
) -> HttpResponse:
    found = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    with reporting_refusal(request):
        act(found, caller(request))
    return redirect("analysis", analysis_id)


def _mishap(progress: Progress) -> bool:
    """Whether the same analysis might succeed if it simply ran again."""
    failed = (each for each in progress.steps if each.state == State.FAILED)
    return all(each.error.startswith(_MISHAPS) for each in failed)


def _failures(progress: Progress) -> list[dict[str, Any]]:
    """Each cause once, with the subjects and stages that it stopped."""
    by_cause: dict[str, list[Step]] = {}
    for each in progress.steps:
        if each.state == State.FAILED:
            by_cause.setdefault(each.error, []).append(each)
    return [
        {
            "step": steps[0],
            "subjects": list(dict.fromkeys(each.subject for each in steps if each.subject)),
            "titles": list(dict.fromkeys(each.full_title for each in steps)),
        }
        for steps in by_cause.values()
    ]


def _grid(progress: Progress) -> list[tuple[str, list[Any]]]:
    """For each subject, its step at each stage, or None where it has none."""
    stages = progress.stages
    by_place = {(step.subject, step.stage): step for step in progress.own_steps}
    return [
        (subject.label, [by_place.get((subject.label, stage)) for stage in stages])
        for subject in progress.subjects
    ]
