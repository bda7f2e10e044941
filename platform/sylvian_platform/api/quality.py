"""Routes for quality and marks."""

from dataclasses import asdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Router

from sylvian.io.marks import Marks
from sylvian.quality.excerpts import spectrum_excerpt, traces_excerpt
from sylvian.quality.marking import Change
from sylvian.quality.ranking import LIMITS
from sylvian_platform import access
from sylvian_platform.models import Recording
from sylvian_platform.services import quality
from sylvian_platform.services.marks import save_change

router = Router()


@router.get("/studies/{int:study_id}/quality")
def rank_recordings(request: HttpRequest, study_id: int) -> dict[str, Any]:
    ranked = quality.rank_study(access.get_study_data(request.user, study_id))
    return {"limits": LIMITS, "recordings": [_standing(each) for each in ranked]}


@router.get("/recordings/{int:recording_id}/quality")
def get_quality(request: HttpRequest, recording_id: int) -> dict[str, Any]:
    standing = _awaited(request, recording_id)
    report = standing.store.report.model_dump(mode="json") if standing.measures else None
    return _standing(standing) | {"report": report}


@router.post("/recordings/{int:recording_id}/quality/retry")
def retry_assessment(request: HttpRequest, recording_id: int) -> dict[str, Any]:
    recording = access.get_recording(request.user, recording_id)
    quality.retry_assessments(Recording.objects.filter(pk=recording.pk))
    return _standing(quality.standing_of(recording, waiting=True))


@router.get("/recordings/{int:recording_id}/traces")
def get_traces(
    request: HttpRequest,
    recording_id: int,
    start: float = 0,
    stop: float | None = None,
    points: int = 1000,
) -> dict[str, Any]:
    store = _awaited(request, recording_id).store
    return traces_excerpt(store, request.GET.getlist("channel"), start, stop, points)


@router.get("/recordings/{int:recording_id}/timeline")
def get_timeline(request: HttpRequest, recording_id: int) -> HttpResponse:
    store = _awaited(request, recording_id).store
    return HttpResponse(store.timeline_json(), content_type="application/json")


@router.get("/recordings/{int:recording_id}/spectrum")
def get_spectrum(
    request: HttpRequest, recording_id: int, type: str | None = None, channel: str | None = None
) -> dict[str, Any]:
    standing = _awaited(request, recording_id)
    return spectrum_excerpt(standing.store, type, channel, standing.bad_channels)


@router.get("/recordings/{int:recording_id}/marks")
def get_marks(request: HttpRequest, recording_id: int) -> dict[str, Any]:
    return describe_marks(access.get_recording(request.user, recording_id))


@router.patch("/recordings/{int:recording_id}/marks")
def change_marks(request: HttpRequest, recording_id: int, body: Change) -> dict[str, Any]:
    recording = access.get_recording(request.user, recording_id)
    undo = save_change(recording, body)
    return describe_marks(recording) | {"undo": undo.model_dump(mode="json")}


def describe_marks(recording: Recording) -> dict[str, Any]:
    marks = Marks.model_validate(recording.marks)
    every = marks.all_bad_channels(recording.contents.bad_channels)
    return marks.model_dump(mode="json") | {"all_bad_channels": every}


def _awaited(request: HttpRequest, recording_id: int) -> quality.Standing:
    return quality.standing_of(access.get_recording(request.user, recording_id), waiting=True)


def _standing(standing: quality.Standing) -> dict[str, Any]:
    job, found = standing.assessment, standing.measures
    return {
        "id": standing.recording.pk,
        "name": standing.recording.name,
        "subject": standing.recording.subject_label,
        "set_apart": standing.set_apart or None,
        "state": job.state,
        "progress": job.progress,
        "error": job.error,
        "measures": found
        and asdict(found) | {"channels": found.channels, "concerns": found.concerns},
    }
