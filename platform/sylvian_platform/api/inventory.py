"""Routes for searching a study's data, and for leaving some of it out of analyses."""

from dataclasses import asdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Router

from sylvian.errors import InputError, suggest
from sylvian_platform import access
from sylvian_platform.api.bodies import Body
from sylvian_platform.services import exclusions
from sylvian_platform.services.inventory import Query, entries_of
from sylvian_platform.services.selections import Selection

router = Router()


class Chosen(Body):
    recordings: list[int] = []
    subjects: list[int] = []

    @property
    def selection(self) -> Selection:
        return Selection(**self.model_dump(include={"recordings", "sessions", "subjects"}))


class Exclusion(Chosen):
    reason: str = ""


@router.get("/studies/{int:study_id}/data")
def search_data(request: HttpRequest, study_id: int) -> list[dict[str, Any]]:
    study = access.get_study_data(request.user, study_id)
    known = asdict(Query())
    for key in (key for key in request.GET if key not in known):
        raise InputError(f"There is no filter '{key}'. {suggest(key, known)}")
    query = Query(**{key: request.GET.get(key, "") for key in known})
    return [
        asdict(entry) | {"kind": entry.kind, "excluded": entry.excluded}
        for entry in query.apply(entries_of(study))
    ]


@router.post("/studies/{int:study_id}/exclude")
def exclude_data(request: HttpRequest, study_id: int, body: Exclusion) -> HttpResponse:
    exclusions.exclude(access.get_study_data(request.user, study_id), body.selection, body.reason)
    return HttpResponse(status=204)


@router.post("/studies/{int:study_id}/include")
def include_data(request: HttpRequest, study_id: int, body: Chosen) -> dict[str, list[str]]:
    study = access.get_study_data(request.user, study_id)
    return {"notes": exclusions.include(study, body.selection)}
