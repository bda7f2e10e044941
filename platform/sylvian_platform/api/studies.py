"""Routes for studies and their members."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from ninja import Query, Router
from pydantic import BaseModel, Field

from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT, shaped
from sylvian_platform.api.authentication import ANY_TOKEN, UPLOADING, caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Membership, Role, Study
from sylvian_platform.services import studies

router = Router()


class NewStudy(Body):
    name: str


class NewRole(Body):
    role: str = Field(json_schema_extra={"enum": [*Role.values]})


class StudyInBrief(BaseModel):
    id: int
    name: str
    role: Role
    preparing: bool = Field(description="A demo whose cohort is still being simulated.")


class StudyMember(BaseModel):
    email: str
    role: Role


@router.get("/studies", auth=ANY_TOKEN, response=shaped(list[StudyInBrief]))
def list_studies(
    request: HttpRequest, response: HttpResponse, page: Query[Page]
) -> list[dict[str, Any]]:
    """List your studies, newest first."""
    memberships = access.memberships_of(request.user).select_related("study__demo")
    shown = page.of(memberships.order_by("-study"), request, response)
    return [_study(membership.study, membership.role) for membership in shown]


@router.post("/studies", response=shaped(StudyInBrief))
def create_study(request: HttpRequest, body: NewStudy) -> dict[str, Any]:
    """Create a study, and become its owner."""
    return _study(studies.create_study(caller(request), body.name), Role.OWNER)


@router.get("/studies/{int:study_id}", auth=UPLOADING, response=shaped(StudyInBrief))
def get_study(request: HttpRequest, study_id: int) -> dict[str, Any]:
    """Get a study, with your role in it."""
    study = access.get_study(request.user, study_id)
    return _study(study, access.role_in(request.user, study))


@router.patch("/studies/{int:study_id}", response=shaped(StudyInBrief))
def rename_study(request: HttpRequest, study_id: int, body: NewStudy) -> dict[str, Any]:
    """Rename a study. Takes an owner."""
    study = access.get_study(request.user, study_id, Role.OWNER)
    studies.rename_study(study, body.name)
    return _study(study, Role.OWNER)


@router.get("/studies/{int:study_id}/members", response=shaped(list[StudyMember]))
def list_members(
    request: HttpRequest, response: HttpResponse, study_id: int, page: Query[Page]
) -> list[dict[str, str]]:
    """List a study's members."""
    study = access.get_study(request.user, study_id)
    shown = page.of(study.memberships.select_related("user"), request, response)
    return [_member(membership) for membership in shown]


@router.put("/studies/{int:study_id}/members/{email}", response=shaped(StudyMember))
def set_member(request: HttpRequest, study_id: int, email: str, body: NewRole) -> dict[str, str]:
    """Add a member, or change their role. Takes an owner, and the account must exist."""
    study = access.get_study(request.user, study_id, Role.OWNER)
    return _member(studies.set_member(study, email, body.role, by=caller(request)))


@router.delete("/studies/{int:study_id}/members/{email}", response=NO_CONTENT)
def remove_member(request: HttpRequest, study_id: int, email: str) -> HttpResponse:
    """Remove a member. Takes an owner, or the member. The last owner cannot leave."""
    leaving = email.lower() == caller(request).email
    study = access.get_study(request.user, study_id, Role.VIEWER if leaving else Role.OWNER)
    if not studies.remove_member(study, email, by=caller(request)):
        raise Http404
    return HttpResponse(status=204)


def _study(study: Study, role: str | None) -> dict[str, Any]:
    return {"id": study.pk, "name": study.name, "role": role, "preparing": study.preparing}


def _member(membership: Membership) -> dict[str, str]:
    return {"email": membership.user.email, "role": membership.role}
