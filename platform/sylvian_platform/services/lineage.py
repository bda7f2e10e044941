"""Analyses that repeat another: with new decisions, or with a check added to its result."""

from sylvian.engine.steps import serves_variant
from sylvian.errors import InputError
from sylvian.recipes.parsing import parse_recipe
from sylvian.robustness.planning import CURVE
from sylvian_platform.models import Analysis, State


def added_keys(analysis: Analysis) -> list[str]:
    """The checks in which it differs from the analysis that it repeats. A revision has none."""
    if analysis.revises is None:
        return []
    try:
        own, earlier = (parse_recipe(each.recipe) for each in (analysis, analysis.revises))
    except InputError:  # a later Sylvian may refuse them
        return []
    return [key for key in own.checks() if getattr(own, key) != getattr(earlier, key)]


def keeps_its_decisions(analysis: Analysis) -> bool:
    """A check is of a result as it was, whatever has been decided since."""
    return bool(added_keys(analysis)) and not analysis.steps.filter(awaits_review=True).exists()


def checks_of(analysis: Analysis, key: str = "robustness") -> list[Analysis]:
    """Its checks of one kind, newest first."""
    return [each for each in analysis.revisions.all() if key in added_keys(each)]


def checked_by(analysis: Analysis, key: str) -> Analysis:
    """What its form checks: a check that has no result is changed by checking its source anew."""
    unfinished = analysis.state != State.DONE and key in added_keys(analysis)
    return analysis.revises if unfinished and analysis.revises else analysis


def shares_numbers(analysis: Analysis) -> bool:
    """Whether it has the very steps of the analysis that it repeats.

    It does not after an upgrade, or if it was retried on data that had been corrected since.
    """
    assert analysis.revises
    earlier = analysis.revises.steps.exclude(stage=CURVE.name).exclude(key="")
    lacking = earlier.exclude(key__in=analysis.steps.values("key"))
    return all(map(serves_variant, lacking.values_list("name", flat=True)))
