"""Routes for recordings and tables."""

from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from ninja import Router

from sylvian.io.inputs import ATTACHMENTS
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.models import Recording
from sylvian_platform.services import recordings, trash
from sylvian_platform.services.selections import Selection

router = Router()


class Correction(Body):
    subject: str | None = None
    session: str | None = None
    task: str | None = None
    run: str | None = None
    empty_room: bool | None = None
    options: dict[str, Any] | None = None


@router.get("/studies/{int:study_id}/recordings")
def list_recordings(request: HttpRequest, study_id: int) -> list[dict[str, Any]]:
    current = Recording.objects.filter(
        study=access.get_study_data(request.user, study_id)
    ).current()
    found = current.exclude(format__in=ATTACHMENTS).prefetch_related("rereads")
    return [described(recording) for recording in found]


@router.get("/recordings/{int:recording_id}")
def get_recording(request: HttpRequest, recording_id: int) -> dict[str, Any]:
    return described(access.get_recording(request.user, recording_id))


@router.patch("/recordings/{int:recording_id}")
def correct_recording(request: HttpRequest, recording_id: int, body: Correction) -> dict[str, Any]:
    recording = access.get_recording(request.user, recording_id)
    warnings = []
    with transaction.atomic():
        if labels := body.model_dump(exclude={"options"}, exclude_none=True):
            warnings = recordings.correct_labels(recording, **labels)
        if body.options is not None:
            recordings.set_reader_options(recording, body.options)
    return described(recording) | {"warnings": warnings}


@router.delete("/recordings/{int:recording_id}")
def remove_recording(request: HttpRequest, recording_id: int) -> HttpResponse:
    recording = access.get_recording(request.user, recording_id)
    if not recording.removed:
        trash.move_to_trash(recording.study, caller(request), Selection(recordings=[recording.pk]))
    return HttpResponse(status=204)


def described(recording: Recording) -> dict[str, Any]:
    reread = recording.last_reread
    return {
        "id": recording.pk,
        "name": recording.name,
        **recording.as_input().model_dump(mode="json", exclude={"folder"}),
        "subject_guessed": recording.subject_guessed,
        "labels_proposed": recording.labels_proposed,
        "exclusion": recording.exclusion,
        "removed": recording.removed is not None,
        "reading": reread is not None and reread.active,
        "error": reread.error if reread else "",
    }
