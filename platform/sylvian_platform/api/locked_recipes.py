"""Routes for a study's locked recipes."""

from datetime import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from ninja import Field, Query, Router, Schema

from sylvian_platform import access
from sylvian_platform.api.analyses import in_full
from sylvian_platform.api.answers import MAY_LACK_ROOM, file_of, shaped
from sylvian_platform.api.answers.analyses import AnalysisInFull
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.paging import Page
from sylvian_platform.models import LockedRecipe, Role
from sylvian_platform.services import locked_recipes

router = Router()


class NewLock(Body):
    recipe: dict[str, Any] | str = Field(
        description="A recipe, as an object or as YAML text.",
        examples=[{"analysis": "lateralization", "bands": {"beta": [13, 30]}}],
    )
    name: str = ""
    note: str = Field("", description="The hypothesis, as plain text.")


class Withdrawal(Body):
    reason: str = ""


class LockedRun(Body):
    recordings: list[int] | None = Field(None, description="Default: all.", examples=[None])


class LockOut(Schema):
    id: int
    study: int = Field(validation_alias="study_id")
    analysis: str = Field(validation_alias="pipeline")
    name: str = Field(validation_alias="lock.name")
    note: str = Field(validation_alias="lock.note")
    recipe: dict[str, Any] = Field(
        validation_alias="lock.recipe", description="With every default that needs no data."
    )
    sha256: str = Field(validation_alias="lock.sha256", description="Of the lock file's content.")
    locked: datetime = Field(validation_alias="lock.time", description="By the server's clock.")
    author: str | None = Field(None, validation_alias="created_by.email")
    files_before: int = Field(
        validation_alias="lock.files_before",
        description="That the study had received by then, deleted ones too.",
    )
    analyses_before: int = Field(validation_alias="lock.analyses_before")
    withdrawn: datetime | None
    withdrawer: str | None = Field(None, validation_alias="withdrawn_by.email")
    withdrawal_reason: str


@router.get("/studies/{int:study_id}/locks", response=list[LockOut])
def list_locks(
    request: HttpRequest, response: HttpResponse, study_id: int, page: Query[Page]
) -> list[LockedRecipe]:
    """List a study's locked recipes, newest first, withdrawn ones too."""
    locks = access.get_study(request.user, study_id).locked_recipes
    return page.of(locks.select_related("created_by", "withdrawn_by"), request, response)


@router.post("/studies/{int:study_id}/locks", response=LockOut)
def lock_recipe(request: HttpRequest, study_id: int, body: NewLock) -> LockedRecipe:
    """Lock a recipe, for good. Takes an analyst.

    The study needs no data. Every later analysis of its kind is compared with it.
    """
    study = access.get_study(request.user, study_id, Role.ANALYST)
    return locked_recipes.lock_recipe(study, caller(request), body.recipe, body.name, body.note)


@router.get("/locks/{int:lock_id}", response=LockOut)
def get_lock(request: HttpRequest, lock_id: int) -> LockedRecipe:
    """Get one locked recipe."""
    return access.get_locked_recipe(request.user, lock_id)


@router.get("/locks/{int:lock_id}/file", openapi_extra=file_of("application/json"))
def lock_file(request: HttpRequest, lock_id: int) -> HttpResponse:
    """Get the lock file, for a registry or for `sylvian run --locked`."""
    locked = access.get_locked_recipe(request.user, lock_id)
    saved_as = content_disposition_header(True, f"lock-{locked.pk}.json")
    headers = {"Content-Disposition": saved_as}
    return HttpResponse(locked.lock_json, content_type="application/json", headers=headers)


@router.post(
    "/locks/{int:lock_id}/run", response=shaped(AnalysisInFull), openapi_extra=MAY_LACK_ROOM
)
def run_lock(request: HttpRequest, lock_id: int, body: LockedRun) -> dict[str, Any]:
    """Queue an analysis with the locked recipe. Takes an analyst."""
    locked = access.get_locked_recipe(request.user, lock_id, Role.ANALYST)
    return in_full(locked_recipes.run_locked(locked, caller(request), body.recordings))


@router.post("/locks/{int:lock_id}/withdraw", response=LockOut)
def withdraw_lock(request: HttpRequest, lock_id: int, body: Withdrawal) -> LockedRecipe:
    """Withdraw a lock. Takes an analyst.

    It stays listed, and results keep what they say of it.
    """
    locked = access.get_locked_recipe(request.user, lock_id, Role.ANALYST)
    locked_recipes.withdraw(locked, caller(request), body.reason)
    return locked
