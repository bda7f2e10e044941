"""Routes for quality and marks."""

from dataclasses import asdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Query, Router

from sylvian.io.marks import Marks
from sylvian.quality.excerpts import spectrum_excerpt, traces_excerpt
from sylvian.quality.marking import Change
from sylvian.quality.ranking import LIMITS
from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT, shaped
from sylvian_platform.api.answers.quality import (
    ChangedMarks,
    QualityInBrief,
    QualityInFull,
    QualityRanking,
    RecordingMarks,
    Spectra,
    Timeline,
    Traces,
)
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Recording
from sylvian_platform.services import quality, ranking
from sylvian_platform.services.marks import save_change

router = Router()


@router.get("/studies/{int:study_id}/quality", response=shaped(QualityRanking))
def rank_recordings(
    request: HttpRequest, response: HttpResponse, study_id: int, page: Query[Page]
) -> dict[str, Any]:
    """Rank a study's recordings, worst first. `limit` and `offset` apply to `recordings`."""
    study = access.get_study_data(request.user, study_id)
    ids = [each.id for each in page.of(ranking.rank_study(study), request, response)]
    shown = ranking.standings_in(study, ids)
    return {"limits": LIMITS, "recordings": [_standing(each) for each in shown]}


@router.post("/studies/{int:study_id}/quality/retry", response=NO_CONTENT)
def retry_assessments(request: HttpRequest, study_id: int) -> HttpResponse:
    """Queue all of a study's failed assessments again."""
    study = access.get_study_data(request.user, study_id)
    quality.retry_assessments(Recording.objects.filter(study=study))
    return HttpResponse(status=204)


@router.get("/recordings/{int:recording_id}/quality", response=shaped(QualityInFull))
def get_quality(request: HttpRequest, recording_id: int) -> dict[str, Any]:
    """Get a recording's assessment. Asking has it made at once."""
    standing = _awaited(request, recording_id)
    report = standing.store.report.model_dump(mode="json") if standing.measures else None
    return _standing(standing) | {"report": report}


@router.post("/recordings/{int:recording_id}/quality/retry", response=shaped(QualityInBrief))
def retry_assessment(request: HttpRequest, recording_id: int) -> dict[str, Any]:
    """Queue a failed assessment again."""
    recording = access.get_recording(request.user, recording_id)
    quality.retry_assessments(Recording.objects.filter(pk=recording.pk))
    return _standing(quality.standing_of(recording, waiting=True))


@router.get("/recordings/{int:recording_id}/traces", response=shaped(Traces))
def get_traces(
    request: HttpRequest,
    recording_id: int,
    start: float = 0,
    stop: float | None = None,
    points: int = 1000,
    channel: Query[list[str] | None] = None,
) -> dict[str, Any]:
    """Get the least and greatest values of channels, for display.

    Times are seconds. Repeat `channel`, or leave it out for all. `points` bounds the bins: at
    most 10,000, and 1,000,000 over all channels. Answers 409 until the recording is assessed.
    """
    store = _awaited(request, recording_id).store
    return traces_excerpt(store, channel or [], start, stop, points)


@router.get("/recordings/{int:recording_id}/timeline", response=shaped(Timeline))
def get_timeline(request: HttpRequest, recording_id: int) -> HttpResponse:
    """Get a recording's events, and its file's own bad spans. Answers 409 until it is assessed."""
    store = _awaited(request, recording_id).store
    return HttpResponse(store.timeline_json(), content_type="application/json")


@router.get("/recordings/{int:recording_id}/spectrum", response=shaped(Spectra))
def get_spectrum(
    request: HttpRequest, recording_id: int, type: str | None = None, channel: str | None = None
) -> dict[str, Any]:
    """Get the spectrum of a type of channel. Answers 409 until the recording is assessed.

    A `type` is a `key` in the `groups` of the assessment's report.
    """
    standing = _awaited(request, recording_id)
    return spectrum_excerpt(standing.store, type, channel, standing.bad_channels)


@router.get("/recordings/{int:recording_id}/marks", response=shaped(RecordingMarks))
def get_marks(request: HttpRequest, recording_id: int) -> dict[str, Any]:
    """Get what is marked as bad in a recording."""
    return describe_marks(access.get_recording(request.user, recording_id))


@router.patch("/recordings/{int:recording_id}/marks", response=shaped(ChangedMarks))
def change_marks(request: HttpRequest, recording_id: int, body: Change) -> dict[str, Any]:
    """Mark channels, spans or epochs as bad, or take marks away."""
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
