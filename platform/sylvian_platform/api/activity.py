"""Routes for a study's activity log, and for the caller's notices."""

from datetime import datetime

from django.http import HttpRequest, HttpResponse
from ninja import Field, Query, Router, Schema

from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT
from sylvian_platform.api.authentication import Guard, caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Action, Activity, Notice, State
from sylvian_platform.services import activity, notices

router = Router()

_ANY_STUDY = Guard(any_study=True)  # a token for one study gets only that study's notices
_TSV = "text/tab-separated-values"


class Filters(Schema):
    kind: Action | None = None
    person: str = Field("", description="A member's e-mail address.")


class Entry(Schema):
    id: int
    time: datetime = Field(validation_alias="created")
    person: str | None = Field(None, validation_alias="user.email")
    kind: Action = Field(validation_alias="action")
    analysis: int | None = Field(validation_alias="analysis_id")
    text: str


class NoticeOut(Schema):
    id: int
    created: datetime
    study: int = Field(validation_alias="study_id")
    analysis: int | None = Field(validation_alias="analysis_id")
    batch: int | None = Field(validation_alias="batch_id")
    export: int | None = Field(validation_alias="export_id")
    state: State
    text: str
    read: bool


class NoticesRead(Body):
    ids: list[int] | None = Field(None, max_length=1000, description="Default: all.")


class NoticePreferences(Body):
    mail: bool = Field(description="Whether notices also come by e-mail.")


@router.get("/studies/{int:study_id}/activity", response=list[Entry])
def list_activity(
    request: HttpRequest,
    response: HttpResponse,
    study_id: int,
    filters: Query[Filters],
    page: Query[Page],
) -> list[Activity]:
    """What has happened in a study, newest first. A viewer gets no entry about raw data."""
    study = access.get_study(request.user, study_id)
    listed = activity.entries(study, request.user, filters.kind or "", filters.person)
    return page.of(listed, request, response)


@router.get(
    "/studies/{int:study_id}/activity.tsv",
    openapi_extra={"responses": {200: {"content": {_TSV: {"schema": {"type": "string"}}}}}},
)
def activity_table(request: HttpRequest, study_id: int, filters: Query[Filters]) -> HttpResponse:
    """The same entries, as a table that is safe to open in a spreadsheet."""
    study = access.get_study(request.user, study_id)
    listed = activity.entries(study, request.user, filters.kind or "", filters.person)
    headers = {
        "Content-Disposition": f'attachment; filename="study-{study.pk}-activity.tsv"',
        "Cache-Control": "private, no-store",
    }
    return HttpResponse(activity.as_table(listed), f"{_TSV}; charset=utf-8", headers=headers)


@router.get("/notices", response=list[NoticeOut], auth=_ANY_STUDY)
def list_notices(
    request: HttpRequest, response: HttpResponse, page: Query[Page], unread: bool = False
) -> list[Notice]:
    """The ends of the analyses, imports and exports that you started, newest first."""
    listed = access.visible_notices(request.user)
    return page.of(listed.filter(read=False) if unread else listed, request, response)


@router.post("/notices/read", response=NO_CONTENT, auth=_ANY_STUDY)
def read_notices(request: HttpRequest, body: NoticesRead) -> HttpResponse:
    """Mark notices as read. An id that is not one of yours is passed over."""
    listed = access.visible_notices(request.user)
    if body.ids is not None:
        listed = listed.filter(pk__in=set(body.ids) & set(listed.values_list("pk", flat=True)))
    notices.mark_read(listed)
    return HttpResponse(status=204)


@router.get("/notices/preferences", response=NoticePreferences)
def get_notice_preferences(request: HttpRequest) -> NoticePreferences:
    """How you hear of a job's end."""
    return NoticePreferences(mail=caller(request).mail_notices)


@router.put("/notices/preferences", response=NoticePreferences)
def set_notice_preferences(request: HttpRequest, body: NoticePreferences) -> NoticePreferences:
    """Turn e-mails about your jobs on or off, in all studies."""
    notices.set_mail(caller(request), body.mail)
    return body
