"""API routes that check the robustness of a result."""

from dataclasses import asdict
from typing import Any, Literal

from django.http import HttpRequest
from ninja import Router
from pydantic import BaseModel, Field

from sylvian.errors import Problem
from sylvian_frontend.results.robustness.settings import settings_on_offer
from sylvian_platform import access
from sylvian_platform.api.analyses import in_full
from sylvian_platform.api.answers import MAY_LACK_ROOM, shaped
from sylvian_platform.api.answers.analyses import AnalysisInFull, Estimate
from sylvian_platform.api.authentication import READING, caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.models import Role
from sylvian_platform.services.lineage import checks_of
from sylvian_platform.services.robustness import Checkable, count_impossible, count_variants

router = Router()

_ROUTE = "/analyses/{int:analysis_id}/robustness"


class VariableSetting(BaseModel):
    key: str
    title: str
    unit: str
    description: str
    own: Any = Field(description="The recipe's own value.")
    kind: Literal["number", "range", "other"]
    nullable: bool
    menu: list[Any] | None = Field(description="All the values that it can take, if they are few.")


class RobustnessOptions(BaseModel):
    effects: dict[str, list[str]] = Field(description="The options for `effect`, default first.")
    suggested: dict[str, Any] = Field(description="A check to start from, for the default effect.")
    settings: list[VariableSetting] = Field(description="The keys that the form offers to vary.")
    checks: list[int] = Field(description="The ids of its checks so far, newest first.")


class NewRobustnessCheck(Body):
    vary: dict[str, Any] | None = Field(
        None,
        description="Dotted keys, each with a list of the values to try besides the recipe's own. "
        "Default: those suggested for the effect.",
        examples=[{"windows.before.start": [0.15, 0.25]}],
    )
    effect: dict[str, str] | None = Field(None, examples=[{}])
    permutations: int | None = Field(None, examples=[5000])
    name: str = ""

    @property
    def check(self) -> dict[str, Any]:
        return self.model_dump(exclude={"name"}, exclude_none=True)


class RobustnessTrial(BaseModel):
    problems: list[Problem]
    warnings: list[str] = Field(description="Those that the checked analysis does not have.")
    robustness: dict[str, Any] | None = Field(description="With every default filled in.")
    variants: int | None
    impossible: int | None = Field(description="Of the variants, whose values do not go together.")
    estimate: Estimate | None


@router.get(_ROUTE, response=shaped(RobustnessOptions))
def get_robustness_options(request: HttpRequest, analysis_id: int) -> dict[str, Any]:
    """Get what a robustness check of a finished analysis can follow and vary. Takes an analyst."""
    source = _checkable(request, analysis_id)
    settings = settings_on_offer(source.plan.recipe, on_tables=source.on_tables)
    return {
        "effects": source.effects,
        "suggested": source.suggested({}).model_dump(),
        "settings": list(map(asdict, settings)),
        "checks": [each.pk for each in checks_of(source.source)],
    }


@router.post(f"{_ROUTE}/check", auth=READING, response=shaped(RobustnessTrial))
def try_robustness_check(
    request: HttpRequest, analysis_id: int, body: NewRobustnessCheck
) -> dict[str, Any]:
    """Count the variants of a robustness check and estimate it, and queue nothing.

    Takes an analyst.
    """
    found = _checkable(request, analysis_id).tried(body.check)
    return {
        "problems": list(map(asdict, found.problems)),
        "warnings": found.warnings,
        "robustness": found.plan.recipe["robustness"] if found.plan else None,
        "variants": count_variants(found.plan) if found.plan else None,
        "impossible": count_impossible(found.plan) if found.plan else None,
        "estimate": asdict(found.estimate) if found.estimate else None,
    }


@router.post(_ROUTE, response=shaped(AnalysisInFull), openapi_extra=MAY_LACK_ROOM)
def queue_robustness_check(
    request: HttpRequest, analysis_id: int, body: NewRobustnessCheck
) -> dict[str, Any]:
    """Queue a robustness check of a finished analysis. Takes an analyst.

    It is a new analysis, with the inputs, recipe and reviews that this one had.
    """
    return in_full(_checkable(request, analysis_id).queue(caller(request), body.check, body.name))


def _checkable(request: HttpRequest, analysis_id: int) -> Checkable:
    return Checkable.of(access.get_analysis(request.user, analysis_id, Role.ANALYST))
