"""Routes for searching a study's data, and for leaving some of it out of analyses."""

from dataclasses import asdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Query, Router, Schema
from pydantic import Field

from sylvian.errors import InputError, suggest
from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT, Notes, shaped
from sylvian_platform.api.answers.recordings import RecordingInBrief
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.services import exclusions, inventory
from sylvian_platform.services.selections import Selection

router = Router()


class DataFilters(Schema):
    kind: str = Field("", description=f"One of {', '.join(inventory.KINDS)}.")
    q: str = Field("", description="Words in the path, the labels or a reason for exclusion.")
    subject: str = ""
    session: str = ""
    task: str = ""
    format: str = ""
    status: str = Field("", description=f"One of {', '.join(inventory.STATUSES)}.")
    sort: str = Field("", description=f"One of {', '.join(inventory.ORDERS)}. `-` first reverses.")


class Chosen(Body):
    recordings: list[int] = []
    subjects: list[int] = []

    @property
    def selection(self) -> Selection:
        return Selection(**self.model_dump(include={"recordings", "sessions", "subjects"}))


class Exclusion(Chosen):
    reason: str = ""


@router.get("/studies/{int:study_id}/data", response=shaped(list[RecordingInBrief]))
def search_data(
    request: HttpRequest,
    response: HttpResponse,
    study_id: int,
    page: Query[Page],
    filters: Query[DataFilters],
) -> list[dict[str, Any]]:
    """Search a study's recordings, attachments and tables, as the Data page does.

    For a label, `-` finds those that have none.
    """
    study = access.get_study_data(request.user, study_id)
    known = [*DataFilters.model_fields, *Page.model_fields]
    for key in (key for key in request.GET if key not in known):
        raise InputError(f"There is no filter '{key}'. {suggest(key, known)}")
    found = inventory.Query(**filters.model_dump()).find(study)
    return [
        asdict(entry) | {"kind": entry.kind, "excluded": entry.excluded}
        for entry in inventory.entries_of(study, page.of(found, request, response))
    ]


@router.post("/studies/{int:study_id}/exclude", response=NO_CONTENT)
def exclude_data(request: HttpRequest, study_id: int, body: Exclusion) -> HttpResponse:
    """Leave recordings or subjects out of new analyses. Results show the reason."""
    exclusions.exclude(access.get_study_data(request.user, study_id), body.selection, body.reason)
    return HttpResponse(status=204)


@router.post("/studies/{int:study_id}/include", response=shaped(Notes))
def include_data(request: HttpRequest, study_id: int, body: Chosen) -> dict[str, list[str]]:
    """Lift an exclusion."""
    study = access.get_study_data(request.user, study_id)
    return {"notes": exclusions.include(study, body.selection)}
