"""Routes for the lab's presets."""

from datetime import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import Field, Query, Router, Schema

from sylvian_platform import access
from sylvian_platform.api.answers import NO_CONTENT
from sylvian_platform.api.authentication import Guard, caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.comments import NewName
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Preset
from sylvian_platform.services import presets

router = Router()

_ANY_STUDY = Guard(any_study=True)  # a token for one study may use presets, but not change them


class NewPreset(Body):
    name: str
    recipe: dict[str, Any] | str = Field(
        description="A recipe, as an object or as YAML text.",
        examples=[{"analysis": "lateralization", "bands": {"beta": [13, 30]}}],
    )


class PresetOut(Schema):
    id: int
    name: str
    analysis: str = Field(validation_alias="pipeline")
    recipe: dict[str, Any] = Field(description="Ready to queue. It never has `exclude_subjects`.")
    problem: str = Field(description="Why this version of Sylvian cannot use it, or empty.")
    author: str | None = Field(None, validation_alias="created_by.email")
    created: datetime

    @staticmethod
    def resolve_problem(preset: Preset) -> str:
        return presets.problem_with(preset)


@router.get("/presets", response=list[PresetOut], auth=_ANY_STUDY)
def list_presets(request: HttpRequest, response: HttpResponse, page: Query[Page]) -> list[Preset]:
    """The lab's presets, by name. Someone who may run analyses in no study gets none."""
    return page.of(access.visible_presets(request.user), request, response)


@router.post("/presets", response=PresetOut)
def save_preset(request: HttpRequest, body: NewPreset) -> Preset:
    """Save a recipe for everyone on this server who may run analyses."""
    access.require_saving_presets(request.user)
    return presets.save_preset(caller(request), body.name, body.recipe)


@router.get("/presets/{int:preset_id}", response=PresetOut, auth=_ANY_STUDY)
def get_preset(request: HttpRequest, preset_id: int) -> Preset:
    """One preset, with its recipe."""
    return access.get_preset(request.user, preset_id)


@router.patch("/presets/{int:preset_id}", response=PresetOut)
def rename_preset(request: HttpRequest, preset_id: int, body: NewName) -> Preset:
    """Rename a preset, as its author or an administrator."""
    preset = access.get_preset(request.user, preset_id, to_change=True)
    presets.rename_preset(preset, body.name)
    return preset


@router.delete("/presets/{int:preset_id}", response=NO_CONTENT)
def delete_preset(request: HttpRequest, preset_id: int) -> HttpResponse:
    """Delete a preset, as its author or an administrator. Analyses keep their own recipes."""
    access.get_preset(request.user, preset_id, to_change=True).delete()
    return HttpResponse(status=204)
