"""Routes for subjects and sessions."""

from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from ninja import Query, Router

from sylvian.errors import InputError
from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT, file_of, shaped
from sylvian_platform.api.answers.subjects import (
    ChangedSession,
    ChangedSubject,
    SubjectInBrief,
    SubjectInFull,
)
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Action, Role, Session, Study, Subject
from sylvian_platform.services import activity, details, renaming, subjects
from sylvian_platform.services.roster import Row, roster_of
from sylvian_platform.services.selections import Selection
from sylvian_platform.services.trash import move_to_trash

router = Router()


class Ticks(Body):
    left: int
    right: int


class NewSubject(Body):
    label: str = ""
    metadata: dict[str, Any] = {}
    notes: str | None = None
    edinburgh_ticks: Ticks | None = None


class SubjectChange(NewSubject):
    merge: bool = False


class SessionChange(Body):
    label: str | None = None
    merge: bool = False


@router.get("/studies/{int:study_id}/subjects", response=shaped(list[SubjectInBrief]))
def list_subjects(
    request: HttpRequest, response: HttpResponse, study_id: int, page: Query[Page], q: str = ""
) -> list[dict[str, Any]]:
    """List a study's subjects, each with its row of the grid. `q` searches."""
    rows = roster_of(access.get_study_data(request.user, study_id)).rows
    found = [row for row in rows if row.mentions(q)]
    return [_in_brief(row) for row in page.of(found, request, response)]


@router.get(
    "/studies/{int:study_id}/subjects.tsv", openapi_extra=file_of("text/tab-separated-values")
)
def subjects_table(request: HttpRequest, study_id: int) -> HttpResponse:
    """Download the subjects as a table."""
    roster = roster_of(access.get_study_data(request.user, study_id))
    response = HttpResponse(roster.as_tsv(), "text/tab-separated-values; charset=utf-8")
    text = "Downloaded the table of subjects."
    activity.record(study_id, caller(request), Action.DOWNLOAD, text, seen_by=Role.ANALYST)
    response["Content-Disposition"] = 'attachment; filename="subjects.tsv"'
    return response


@router.post("/studies/{int:study_id}/subjects", response=shaped(SubjectInFull))
def add_subject(request: HttpRequest, study_id: int, body: NewSubject) -> dict[str, Any]:
    """Add a subject. Only `label` is required."""
    study = access.get_study_data(request.user, study_id)
    with transaction.atomic():
        subject = subjects.add_subject(study, body.label)
        _describe(subject, body)
    return _in_full(study, subject.pk)


@router.get("/subjects/{int:subject_id}", response=shaped(SubjectInFull))
def get_subject(request: HttpRequest, subject_id: int) -> dict[str, Any]:
    """Get a subject, with its sessions."""
    return _in_full(access.get_subject(request.user, subject_id).study, subject_id)


@router.patch("/subjects/{int:subject_id}", response=shaped(ChangedSubject))
def change_subject(request: HttpRequest, subject_id: int, body: SubjectChange) -> dict[str, Any]:
    """Rename or describe a subject.

    `metadata` is merged, and null clears a column. A `label` that is taken answers 409 unless
    `merge` is true; the answer is then the merged subject.
    """
    subject = access.get_subject(request.user, subject_id)
    warnings: list[str] = []
    with transaction.atomic():
        if "label" in body.model_fields_set:
            subject, warnings = renaming.rename_subject(subject, body.label, merge=body.merge)
        _describe(subject, body)
    return _in_full(subject.study, subject.pk) | {"warnings": warnings}


@router.delete("/subjects/{int:subject_id}", response=NO_CONTENT)
def delete_subject(request: HttpRequest, subject_id: int) -> HttpResponse:
    """Move a subject to the trash, with its files."""
    study = access.get_subject(request.user, subject_id).study
    move_to_trash(study, caller(request), Selection(subjects=[subject_id]))
    return HttpResponse(status=204)


@router.patch("/sessions/{int:session_id}", response=shaped(ChangedSession))
def change_session(request: HttpRequest, session_id: int, body: SessionChange) -> dict[str, Any]:
    """Rename a session. A `label` that is taken answers 409 unless `merge` is true."""
    session = access.get_session(request.user, session_id)
    label = session.label if body.label is None else body.label
    session, warnings = renaming.rename_session(session, label, merge=body.merge)
    return _session(session) | {"warnings": warnings}


@router.delete("/sessions/{int:session_id}", response=NO_CONTENT)
def delete_session(request: HttpRequest, session_id: int) -> HttpResponse:
    """Move a session's files to the trash."""
    study = access.get_session(request.user, session_id).subject.study
    move_to_trash(study, caller(request), Selection(sessions=[session_id]))
    return HttpResponse(status=204)


def _describe(subject: Subject, body: NewSubject) -> None:
    metadata = dict(body.metadata)
    if ticks := body.edinburgh_ticks:
        if "edinburgh" in metadata:
            raise InputError("Give the Edinburgh quotient or its ticks, not both.")
        metadata["edinburgh"] = details.edinburgh_quotient(ticks.left, ticks.right)
    details.describe_subject(subject, metadata, body.notes)


def _in_brief(row: Row) -> dict[str, Any]:
    fields = ("id", "label", "metadata", "notes", "exclusion")
    return {name: getattr(row.subject, name) for name in fields} | {
        "guessed": row.guessed,
        "incomplete": row.incomplete,
        "n_sessions": row.sessions,
        "usual_sessions": row.usual_sessions,
        "tasks": [asdict(cell) | {"state": cell.state} for cell in row.cells],
    }


def _in_full(study: Study, subject_id: int) -> dict[str, Any]:
    for row in (row for row in roster_of(study).rows if row.subject.pk == subject_id):
        sessions = map(_session, row.subject.sessions.all())
        return _in_brief(row) | {"sessions": [each for each in sessions if each["recordings"]]}
    raise Http404


def _session(session: Session) -> dict[str, Any]:
    ids = session.recordings.filter(removed=None).values_list("pk", flat=True)
    return {"id": session.pk, "label": session.label, "recordings": list(ids)}
