"""Routes for the trash, and for which analyses read a recording."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Query, Router

from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT, Notes, shaped
from sylvian_platform.api.answers.analyses import AnalysisName
from sylvian_platform.api.answers.recordings import DeletionPlan, TrashItem
from sylvian_platform.api.authentication import READING, caller
from sylvian_platform.api.inventory import Chosen
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Analysis, Recording, Role, Subject
from sylvian_platform.services import trash
from sylvian_platform.services.purging import purge
from sylvian_platform.services.restoring import restore
from sylvian_platform.services.trash_list import items_at, places_in_trash
from sylvian_platform.services.usage import analyses_using

router = Router()


class Deleted(Chosen):
    sessions: list[int] = []


@router.get("/recordings/{int:recording_id}/analyses", response=shaped(list[AnalysisName]))
def list_uses(
    request: HttpRequest, response: HttpResponse, recording_id: int, page: Query[Page]
) -> list[dict[str, Any]]:
    """List the analyses that read a recording, or an earlier version of it."""
    recording = access.get_recording(request.user, recording_id)
    using = _analyses(analyses_using(recording.study, [recording])[recording.pk])
    return page.of(using, request, response)


@router.get("/studies/{int:study_id}/trash", response=shaped(list[TrashItem]))
def list_trash(
    request: HttpRequest, response: HttpResponse, study_id: int, page: Query[Page]
) -> list[dict[str, Any]]:
    """List what is in the trash, latest first."""
    study = access.get_study_data(request.user, study_id)
    shown = items_at(study, page.of(places_in_trash(study), request, response))
    return [
        {
            "subject": item.subject and _subject(item.subject.subject),
            "recordings": _recordings(item.recordings),
            "size": item.size,
            "removed": item.removed,
            "removed_by": item.record.removed_by and item.record.removed_by.email,
            "analyses": _analyses(analyses),
        }
        for item, analyses in trash.with_analyses(study, shown)
    ]


@router.post("/studies/{int:study_id}/trash/plan", auth=READING, response=shaped(DeletionPlan))
def check_deletion(request: HttpRequest, study_id: int, body: Deleted) -> dict[str, Any]:
    """Tell what would go to the trash, and move nothing."""
    deletion = trash.check_deletion(access.get_study_data(request.user, study_id), body.selection)
    return {
        "subjects": [_subject(subject) for subject in deletion.subjects],
        "recordings": _recordings(deletion.recordings),
        "analyses": _analyses(deletion.analyses),
        "notes": deletion.notes,
    }


@router.post("/studies/{int:study_id}/trash", response=NO_CONTENT)
def move_to_trash(request: HttpRequest, study_id: int, body: Deleted) -> HttpResponse:
    """Move recordings, sessions and subjects to the trash."""
    study = access.get_study_data(request.user, study_id)
    trash.move_to_trash(study, caller(request), body.selection)
    return HttpResponse(status=204)


@router.post("/studies/{int:study_id}/trash/restore", response=shaped(Notes))
def restore_from_trash(request: HttpRequest, study_id: int, body: Chosen) -> dict[str, list[str]]:
    """Restore recordings and subjects, all or none."""
    return {"notes": restore(access.get_study_data(request.user, study_id), body.selection)}


@router.post("/studies/{int:study_id}/trash/purge", response=NO_CONTENT)
def delete_for_good(request: HttpRequest, study_id: int, body: Chosen) -> HttpResponse:
    """Delete what is in the trash for good. Takes an owner."""
    purge(
        access.get_study_data(request.user, study_id, Role.OWNER), body.selection, caller(request)
    )
    return HttpResponse(status=204)


def _subject(subject: Subject) -> dict[str, Any]:
    return {"id": subject.pk, "label": subject.label}


def _recordings(recordings: Iterable[Recording]) -> list[dict[str, Any]]:
    return [
        {"id": each.pk, "name": each.name, "subject": each.subject_label or None}
        for each in recordings
    ]


def _analyses(analyses: Iterable[Analysis]) -> list[dict[str, Any]]:
    return [{"id": each.pk, "name": each.name, "state": each.state} for each in analyses]
