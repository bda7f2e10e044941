"""Routes for invitations."""

from datetime import datetime

from django.http import HttpRequest, HttpResponse
from ninja import Field, Query, Router, Schema

from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Invitation, Role
from sylvian_platform.services import invitations

router = Router()


class NewInvitation(Body):
    email: str = Field(max_length=320, examples=["colleague@example.org"])
    role: Role


class PendingInvitation(Schema):
    id: int
    study: int
    email: str
    role: Role
    mailed: bool
    expired: bool
    created_by: str
    expires: datetime


class IssuedInvitation(PendingInvitation):
    url: str | None = Field(description="For you to pass on, if it was not mailed. Given once.")
    mail_error: str | None = Field(description="Why the mail server did not take it.")


@router.get("/studies/{int:study_id}/invitations", response=list[PendingInvitation])
def list_invitations(
    request: HttpRequest, response: HttpResponse, study_id: int, page: Query[Page]
) -> list[dict[str, object]]:
    """Those not yet accepted, oldest first, without their links. For owners."""
    study = access.get_study(request.user, study_id, Role.OWNER)
    pending = study.invitations.select_related("created_by")
    return [_described(invitation) for invitation in page.of(pending, request, response)]


@router.post("/studies/{int:study_id}/invitations", response=IssuedInvitation)
def invite(
    request: HttpRequest, response: HttpResponse, study_id: int, body: NewInvitation
) -> dict[str, object]:
    """Invite an address, with or without an account. The link lasts 7 days. For owners."""
    study = access.get_study(request.user, study_id, Role.OWNER)
    return _issued(invitations.invite(study, caller(request), body.email, body.role), response)


@router.post("/invitations/{int:invitation_id}/renew", response=IssuedInvitation)
def renew_invitation(
    request: HttpRequest, response: HttpResponse, invitation_id: int
) -> dict[str, object]:
    """Send or give a new link, for another 7 days. The old one stops working. For owners."""
    invitation = access.get_invitation(request.user, invitation_id)
    return _issued(invitations.renew(invitation, caller(request)), response)


@router.delete("/invitations/{int:invitation_id}", response=NO_CONTENT)
def withdraw_invitation(request: HttpRequest, invitation_id: int) -> HttpResponse:
    """Its link stops working at once. For owners."""
    invitations.revoke(access.get_invitation(request.user, invitation_id), caller(request))
    return HttpResponse(status=204)


def _issued(delivery: invitations.Delivery, response: HttpResponse) -> dict[str, object]:
    response["Cache-Control"] = "no-store"
    outcome = {"url": delivery.link, "mail_error": delivery.mail_error}
    return _described(delivery.invitation) | outcome


def _described(invitation: Invitation) -> dict[str, object]:
    same = ("id", "email", "role", "mailed", "expired", "expires")
    related = {"study": invitation.study_id, "created_by": invitation.created_by.email}
    return {name: getattr(invitation, name) for name in same} | related
