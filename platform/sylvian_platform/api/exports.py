"""Routes for BIDS exports."""

from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from ninja import Router

from sylvian.bids.plan import ExportOptions
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.models import Export
from sylvian_platform.services import exports

router = Router()

_FIELDS = (
    *("id", "state", "progress", "error", "simulated", "n_recordings", "n_failed", "size"),
    *("created", "finished"),
)


class NewExport(Body):
    number_subjects: bool | None = None
    voices: bool = False
    excluded: bool = False
    columns: list[str] = []

    @property
    def options(self) -> ExportOptions:
        return ExportOptions(**self.model_dump(exclude={"excluded"}))


@router.get("/studies/{int:study_id}/exports")
def list_exports(request: HttpRequest, study_id: int) -> list[dict[str, Any]]:
    study = access.get_study_data(request.user, study_id)
    return [_in_brief(export) for export in exports.list_exports(study)]


@router.post("/studies/{int:study_id}/exports")
def queue_export(request: HttpRequest, study_id: int, body: NewExport) -> dict[str, Any]:
    study = access.get_study_data(request.user, study_id)
    queued = exports.queue_export(study, caller(request), body.options, excluded=body.excluded)
    return _in_brief(queued)


@router.post("/studies/{int:study_id}/exports/check")
def check_export(request: HttpRequest, study_id: int, body: NewExport) -> dict[str, Any]:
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


@router.get("/exports/{int:export_id}")
def get_export(request: HttpRequest, export_id: int) -> dict[str, Any]:
    export = access.get_export(request.user, export_id)
    return _in_brief(export) | export.report.model_dump(exclude={"version"})


@router.delete("/exports/{int:export_id}")
def delete_export(request: HttpRequest, export_id: int) -> HttpResponse:
    exports.delete_export(access.get_export(request.user, export_id))
    return HttpResponse(status=204)


@router.get("/exports/{int:export_id}/file")
def export_file(request: HttpRequest, export_id: int) -> FileResponse:
    export = access.get_export(request.user, export_id)
    return FileResponse(
        exports.open_export(export),
        as_attachment=True,
        filename=f"bids-export-{export.pk}.zip",  # a study's name can be a patient's
        content_type="application/zip",
        headers={"Cache-Control": "private, no-store"},
    )


def _in_brief(export: Export) -> dict[str, Any]:
    return {name: getattr(export, name) for name in _FIELDS} | {"study": export.study_id}
