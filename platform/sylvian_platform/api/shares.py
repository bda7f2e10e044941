"""Routes for share links."""

from datetime import datetime
from typing import Literal

from django.http import HttpRequest, HttpResponse
from ninja import Field, Query, Router, Schema

from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Role, ShareLink
from sylvian_platform.services import shares

router = Router()


class NewShare(Body):
    label: str = Field("", description="Whom it is for. Its holder never sees this.")
    days: int = Field(shares.DEFAULT_DAYS, ge=1, le=shares.MAX_DAYS, strict=True)
    with_subjects: bool = Field(
        False, strict=True, description="Also each subject's values, under a pseudonym."
    )


class Share(Schema):
    id: int
    analysis: int
    label: str
    with_subjects: bool
    state: Literal["active", "expired", "revoked"]
    created_by: str | None
    created: datetime
    expires: datetime
    revoked: datetime | None
    last_opened: datetime | None = Field(description="To within an hour.")


class MadeShare(Share):
    url: str = Field(description="Given only here: the server keeps no more than its hash.")


class Pseudonym(Schema):
    pseudonym: str
    subject: str


@router.get("/analyses/{int:analysis_id}/shares", response=list[Share])
def list_shares(
    request: HttpRequest, response: HttpResponse, analysis_id: int, page: Query[Page]
) -> list[dict[str, object]]:
    """The links to a result, newest first, without their URLs. For owners."""
    analysis = access.get_analysis(request.user, analysis_id, Role.OWNER)
    links = analysis.shares.select_related("created_by")
    return [_described(link) for link in page.of(links, request, response)]


@router.post("/analyses/{int:analysis_id}/shares", response=MadeShare)
def create_share(
    request: HttpRequest, response: HttpResponse, analysis_id: int, body: NewShare
) -> dict[str, object]:
    """Make a link with which anyone can read this result, with no account. For owners."""
    analysis = access.get_analysis(request.user, analysis_id, Role.OWNER)
    link, url = shares.create_link(analysis, caller(request), **body.model_dump())
    response["Cache-Control"] = "no-store"
    return _described(link) | {"url": url}


@router.delete("/shares/{int:share_id}", response=NO_CONTENT)
def revoke_share(request: HttpRequest, share_id: int) -> HttpResponse:
    """End a link, from its next request on. For owners."""
    shares.revoke_link(access.get_share(request.user, share_id), caller(request))
    return HttpResponse(status=204)


@router.get("/analyses/{int:analysis_id}/pseudonyms", response=list[Pseudonym])
def list_pseudonyms(
    request: HttpRequest, response: HttpResponse, analysis_id: int, page: Query[Page]
) -> list[dict[str, str]]:
    """Which subject each pseudonym in this result's links stands for. For owners."""
    analysis = access.get_analysis(request.user, analysis_id, Role.OWNER)
    pairs = page.of(list(shares.pseudonyms_of(analysis).items()), request, response)
    return [{"pseudonym": pseudonym, "subject": label} for label, pseudonym in pairs]


def _described(link: ShareLink) -> dict[str, object]:
    own = {name: getattr(link, name) for name in Share.model_fields if name != "analysis"}
    author = link.created_by.email if link.created_by else None
    return own | {"analysis": link.analysis_id, "created_by": author}
