"""Routes for analyses, their steps and their results."""

from dataclasses import asdict
from pathlib import PurePosixPath
from typing import Any

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from ninja import Query, Router
from pydantic import Field

from sylvian.locking.verdicts import verdict_of
from sylvian_platform import access
from sylvian_platform.api.answers import MAY_LACK_ROOM, file_of, shaped
from sylvian_platform.api.answers.analyses import (
    AnalysisInBrief,
    AnalysisInFull,
    RecipeCheck,
    ResultFile,
    StepInFull,
)
from sylvian_platform.api.authentication import READING, caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Analysis, Role
from sylvian_platform.services import analyses, downloads
from sylvian_platform.services.progress import progress_of

router = Router()

_CONTENT_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".json": "application/json",
    ".md": "text/plain; charset=utf-8",
    ".tsv": "text/tab-separated-values; charset=utf-8",
    ".yaml": "text/plain; charset=utf-8",
}
# A report's scripts run, but in an origin of their own: no cookie, no API and no network.
_SANDBOX = (
    "sandbox allow-scripts allow-downloads allow-modals allow-popups; default-src data: blob:; "
    "script-src 'unsafe-inline' 'unsafe-eval' blob:; style-src 'unsafe-inline'; "
    "form-action 'none'; frame-ancestors 'self'"
)
_STEP_FIELDS = ("id", "name", "title", "subject", "state", "progress", "cached", "seconds", "error")


class NewAnalysis(Body):
    recipe: Any = Field(examples=[{"analysis": "lateralization"}])
    name: str = ""
    recordings: list[int] | None = Field(None, description="Default: all.", examples=[None])


@router.get("/studies/{int:study_id}/analyses", response=shaped(list[AnalysisInBrief]))
def list_analyses(
    request: HttpRequest, response: HttpResponse, study_id: int, page: Query[Page]
) -> list[dict[str, Any]]:
    """List a study's analyses, newest first."""
    study = access.get_study(request.user, study_id)
    return [_in_brief(analysis) for analysis in page.of(study.analyses.all(), request, response)]


@router.post(
    "/studies/{int:study_id}/analyses", response=shaped(AnalysisInFull), openapi_extra=MAY_LACK_ROOM
)
def queue_analysis(request: HttpRequest, study_id: int, body: NewAnalysis) -> dict[str, Any]:
    """Queue an analysis. Takes an analyst."""
    study = access.get_study(request.user, study_id, Role.ANALYST)
    user = caller(request)
    queued = analyses.queue_analysis(study, user, body.recipe, body.recordings, name=body.name)
    return in_full(queued)


@router.post("/studies/{int:study_id}/analyses/check", auth=READING, response=shaped(RecipeCheck))
def check_analysis(request: HttpRequest, study_id: int, body: NewAnalysis) -> dict[str, Any]:
    """Check a recipe against the data, and queue nothing. Takes an analyst."""
    study = access.get_study(request.user, study_id, Role.ANALYST)
    return checked(analyses.check_analysis(study, body.recipe, body.recordings))


def checked(check: analyses.Check) -> dict[str, Any]:
    verdict = verdict_of(check.plan) if check.plan else None
    return {
        "problems": [asdict(problem) for problem in check.problems],
        "warnings": check.warnings,
        "recipe": check.plan.recipe if check.plan else None,
        "lock": verdict.model_dump(mode="json") if verdict else None,
        "estimate": asdict(check.estimate) if check.estimate else None,
    }


@router.get("/analyses/{int:analysis_id}", response=shaped(AnalysisInFull))
def get_analysis(request: HttpRequest, analysis_id: int) -> dict[str, Any]:
    """Get an analysis, with its progress and its steps."""
    return in_full(access.get_analysis(request.user, analysis_id))


@router.post("/analyses/{int:analysis_id}/cancel", response=shaped(AnalysisInFull))
def cancel_analysis(request: HttpRequest, analysis_id: int) -> dict[str, Any]:
    """Cancel an analysis. Takes an analyst."""
    analysis = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    analyses.cancel_analysis(analysis, caller(request))
    return in_full(analysis)


@router.post(
    "/analyses/{int:analysis_id}/retry",
    response=shaped(AnalysisInFull),
    openapi_extra=MAY_LACK_ROOM,
)
def retry_analysis(request: HttpRequest, analysis_id: int) -> dict[str, Any]:
    """Run a failed or cancelled analysis again. Takes an analyst.

    Finished steps come from the cache.
    """
    analysis = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    analyses.retry_analysis(analysis, caller(request))
    return in_full(analysis)


@router.post(
    "/analyses/{int:analysis_id}/go-on",
    response=shaped(AnalysisInFull),
    openapi_extra=MAY_LACK_ROOM,
)
def go_on(request: HttpRequest, analysis_id: int) -> dict[str, Any]:
    """Retry an analysis without its failed subjects. Takes an analyst.

    They are added to the recipe's `exclude_subjects`.
    """
    analysis = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    analyses.go_on_without_failed(analysis, caller(request))
    return in_full(analysis)


@router.get("/steps/{int:step_id}", response=shaped(StepInFull))
def get_step(request: HttpRequest, step_id: int) -> dict[str, Any]:
    """Get one step of an analysis."""
    step = access.get_step(request.user, step_id)
    fields = (*_STEP_FIELDS, "started", "finished")
    return {name: getattr(step, name) for name in fields} | {"analysis": step.analysis_id}


@router.get("/steps/{int:step_id}/log", openapi_extra=file_of("text/plain"))
def step_log(request: HttpRequest, step_id: int) -> HttpResponse:
    """Get a step's log."""
    step = access.get_step(request.user, step_id)
    return HttpResponse(step.log, content_type="text/plain; charset=utf-8")


@router.get("/analyses/{int:analysis_id}/files", response=shaped(list[ResultFile]))
def list_result_files(
    request: HttpRequest, response: HttpResponse, analysis_id: int, page: Query[Page]
) -> list[dict[str, Any]]:
    """List the files of a result. There are none until the analysis is done."""
    files = analyses.result_files(access.get_analysis(request.user, analysis_id))
    listed = [{"path": path, "size": size} for path, size in files.items()]
    return page.of(listed, request, response)


@router.get("/analyses/{int:analysis_id}/files/{path:path}", openapi_extra=file_of("*/*"))
def result_file(
    request: HttpRequest, analysis_id: int, path: str, download: bool = False
) -> FileResponse:
    """Get a file of a result, such as `tables/window_tests.tsv`.

    With `download`, a browser saves it. The study's activity log notes it either way.
    """
    analysis = access.get_analysis(request.user, analysis_id)
    if path not in analyses.result_files(analysis):
        raise Http404
    downloads.record_download(analysis, caller(request), path)
    return FileResponse(
        (analysis.result_folder / path).open("rb"),
        as_attachment=download,
        filename=downloads.download_name(analysis, path) if path == "report.html" else "",
        content_type=_CONTENT_TYPES.get(PurePosixPath(path).suffix, "application/octet-stream"),
        headers={"Content-Security-Policy": _SANDBOX, "Cache-Control": "private, no-cache"},
    )


def _in_brief(analysis: Analysis) -> dict[str, Any]:
    fields = ("id", "name", "state", "error", "simulated", "created", "started", "finished")
    described = {name: getattr(analysis, name) for name in (*fields, "awaiting_review", "paused")}
    return described | {"study": analysis.study_id, "analysis": analysis.pipeline}


def in_full(analysis: Analysis) -> dict[str, Any]:
    progress = progress_of(analysis)
    return _in_brief(analysis) | {
        "progress": progress.fraction,
        "seconds_left": progress.seconds_left,
        "waits_for": progress.waits_for,
        "failed_subjects": progress.failed_subjects,
        "warnings": analysis.warnings,
        "recipe": analysis.recipe,
        "lock_id": analysis.locked_recipe_id,
        "lock": analysis.lock_verdict,
        "steps": [{name: getattr(step, name) for name in _STEP_FIELDS} for step in progress.steps],
    }
