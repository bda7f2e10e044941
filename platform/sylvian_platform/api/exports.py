"""Routes for BIDS exports."""

from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from ninja import Query, Router
from pydantic import Field

from sylvian.bids.plan import ExportOptions
from sylvian_platform import access
from sylvian_platform.api.answers import MAY_LACK_ROOM, NO_CONTENT, file_of, shaped
from sylvian_platform.api.answers.exports import ExportCheck, ExportInBrief, ExportInFull
from sylvian_platform.api.authentication import READING, caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Action, Export, Role
from sylvian_platform.services import activity, exports

router = Router()

_FIELDS = (
    *("id", "state", "progress", "error", "simulated", "n_recordings", "n_failed", "size"),
    *("created", "finished"),
)


class NewExport(Body):
    number_subjects: bool | None = Field(None, description="Default: unless the labels are codes.")
    voices: bool = Field(False, description="Also take audio and TextGrids.")
    excluded: bool = Field(False, description="Also take what analyses leave out.")
    columns: list[str] = Field([], description="Further columns of the subjects' metadata.")

    @property
    def options(self) -> ExportOptions:
        return ExportOptions(**self.model_dump(exclude={"excluded"}))


@router.get("/studies/{int:study_id}/exports", response=shaped(list[ExportInBrief]))
def list_exports(
    request: HttpRequest, response: HttpResponse, study_id: int, page: Query[Page]
) -> list[dict[str, Any]]:
    """List a study's BIDS exports, newest first."""
    study = access.get_study_data(request.user, study_id)
    return [_in_brief(each) for each in page.of(exports.list_exports(study), request, response)]


@router.post(
    "/studies/{int:study_id}/exports", response=shaped(ExportInBrief), openapi_extra=MAY_LACK_ROOM
)
def queue_export(request: HttpRequest, study_id: int, body: NewExport) -> dict[str, Any]:
    """Queue a de-identified BIDS export."""
    study = access.get_study_data(request.user, study_id)
    queued = exports.queue_export(study, caller(request), body.options, excluded=body.excluded)
    return _in_brief(queued)


@router.post("/studies/{int:study_id}/exports/check", auth=READING, response=shaped(ExportCheck))
def check_export(request: HttpRequest, study_id: int, body: NewExport) -> dict[str, Any]:
    """Tell what an export would hold, and queue nothing."""
    study = access.get_study_data(request.user, study_id)
    proposal = exports.propose_export(study, body.options, excluded=body.excluded)
    plan = proposal.plan
    return plan.model_dump(include={"subjects", "tasks", "left_out"}) | {
        "number_subjects": plan.numbered,
        "n_recordings": len(plan.recordings),
        "size": plan.size,
        "events": plan.event_names,
        "further_columns": proposal.further_columns,
        "warnings": proposal.warnings,
    }


@router.get("/exports/{int:export_id}", response=shaped(ExportInFull))
def get_export(request: HttpRequest, export_id: int) -> dict[str, Any]:
    """Get an export, with its report."""
    export = access.get_export(request.user, export_id)
    return _in_brief(export) | export.report.model_dump(exclude={"version"})


@router.delete("/exports/{int:export_id}", response=NO_CONTENT)
def delete_export(request: HttpRequest, export_id: int) -> HttpResponse:
    """Stop an export, and delete its file and its key."""
    exports.delete_export(access.get_export(request.user, export_id))
    return HttpResponse(status=204)


@router.get("/exports/{int:export_id}/file", openapi_extra=file_of("application/zip"))
def export_file(request: HttpRequest, export_id: int) -> FileResponse:
    """Download an export. Answers 409 until it is done."""
    export = access.get_export(request.user, export_id)
    file = exports.open_export(export)
    text = f"Downloaded BIDS export {export.pk}."
    activity.record(export.study_id, caller(request), Action.DOWNLOAD, text, seen_by=Role.ANALYST)
    return FileResponse(
        file,
        as_attachment=True,
        filename=f"bids-export-{export.pk}.zip",  # a study's name can be a patient's
        content_type="application/zip",
        headers={"Cache-Control": "private, no-store"},
    )


def _in_brief(export: Export) -> dict[str, Any]:
    return {name: getattr(export, name) for name in _FIELDS} | {"study": export.study_id}
