"""Routes that add a section, such as lateralization's `detection`, to a finished analysis."""

from typing import Any

from django.http import HttpRequest
from ninja import Router
from pydantic import Field

from sylvian_platform import access
from sylvian_platform.api.analyses import checked, in_full
from sylvian_platform.api.answers import MAY_LACK_ROOM, shaped
from sylvian_platform.api.answers.analyses import AnalysisInFull, RecipeCheck
from sylvian_platform.api.authentication import READING, caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.models import Role
from sylvian_platform.services import follow_ups

router = Router()

_ROUTE = "/analyses/{int:analysis_id}/follow-up"


class NewFollowUp(Body):
    key: str = Field(description="The section's key in the recipe.", examples=["detection"])
    settings: dict[str, Any] = Field(
        default_factory=dict,
        description="The section's own keys. Those left out take their defaults.",
        examples=[{"repeats": 8}],
    )
    name: str = ""


@router.post(f"{_ROUTE}/check", auth=READING, response=shaped(RecipeCheck))
def try_follow_up(request: HttpRequest, analysis_id: int, body: NewFollowUp) -> dict[str, Any]:
    """Check and estimate a follow-up, and queue nothing. Takes an analyst."""
    source = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    return checked(follow_ups.tried(source, body.key, body.settings))


@router.post(_ROUTE, response=shaped(AnalysisInFull), openapi_extra=MAY_LACK_ROOM)
def queue_follow_up(request: HttpRequest, analysis_id: int, body: NewFollowUp) -> dict[str, Any]:
    """Queue a follow-up of a finished analysis, as "Could I have seen it?" does. Takes an analyst.

    It is a new analysis, with the inputs, recipe and reviews that this one had.
    """
    source = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    return in_full(follow_ups.queue(source, caller(request), body.key, body.settings, body.name))
