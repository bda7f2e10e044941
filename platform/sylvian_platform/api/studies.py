"""Routes for studies and their members."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from ninja import Router

from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.models import Membership, Role, Study
from sylvian_platform.services import studies

router = Router()


class NewStudy(Body):
    name: str


class NewRole(Body):
    role: str


@router.get("/studies")
def list_studies(request: HttpRequest) -> list[dict[str, Any]]:
    memberships = caller(request).memberships.select_related("study__demo").order_by("-study")
    return [_study(membership.study, membership.role) for membership in memberships]


@router.post("/studies")
def create_study(request: HttpRequest, body: NewStudy) -> dict[str, Any]:
    return _study(studies.create_study(caller(request), body.name), Role.OWNER)


@router.get("/studies/{int:study_id}")
def get_study(request: HttpRequest, study_id: int) -> dict[str, Any]:
    study = access.get_study(request.user, study_id)
    return _study(study, access.role_in(request.user, study))


@router.get("/studies/{int:study_id}/members")
def list_members(request: HttpRequest, study_id: int) -> list[dict[str, str]]:
    study = access.get_study(request.user, study_id)
    return [_member(membership) for membership in study.memberships.select_related("user")]


@router.put("/studies/{int:study_id}/members/{email}")
def set_member(request: HttpRequest, study_id: int, email: str, body: NewRole) -> dict[str, str]:
    study = access.get_study(request.user, study_id, Role.OWNER)
    return _member(studies.set_member(study, email, body.role))


@router.delete("/studies/{int:study_id}/members/{email}")
def remove_member(request: HttpRequest, study_id: int, email: str) -> HttpResponse:
    leaving = email.lower() == caller(request).email
    study = access.get_study(request.user, study_id, Role.VIEWER if leaving else Role.OWNER)
    if not studies.remove_member(study, email):
        raise Http404
    return HttpResponse(status=204)


def _study(study: Study, role: str | None) -> dict[str, Any]:
    return {"id": study.pk, "name": study.name, "role": role, "preparing": study.preparing}


def _member(membership: Membership) -> dict[str, str]:
    return {"email": membership.user.email, "role": membership.role}
