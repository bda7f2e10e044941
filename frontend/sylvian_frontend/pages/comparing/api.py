"""API routes that compare two results."""

from typing import Any, Literal

from django.http import HttpRequest
from ninja import Field, Router, Schema

from sylvian_frontend.pages.comparing.differences import differences_between
from sylvian_frontend.pages.comparing.views import results_of
from sylvian_frontend.pages.comparing.wording import verdict
from sylvian_platform import access

router = Router()


class DifferenceOut(Schema):
    place: list[str] = Field(description='Such as `["windows", "before"]`.')
    kind: Literal["value", "order", "only-first", "only-second"]
    first: Any
    second: Any


class Comparison(Schema):
    verdict: str
    headlines: list[str] = Field(description="The first result's finding, then the second's.")
    recipe: list[DifferenceOut]
    data: list[DifferenceOut]
    software: list[DifferenceOut]
    same_computation: bool = Field(description="If true, the two have the same numbers.")


@router.get("/analyses/{int:analysis_id}/compare/{int:other_id}", response=Comparison)
def compare_results(request: HttpRequest, analysis_id: int, other_id: int) -> dict[str, Any]:
    """How two finished results differ in the recipes that ran, their data and their software."""
    results = results_of(*(access.get_analysis(request.user, pk) for pk in (analysis_id, other_id)))
    found = differences_between(*results)
    headlines = [result.summary["headline"] for result in results]
    return vars(found) | {"verdict": verdict(found), "headlines": headlines}
