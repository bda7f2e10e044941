"""Locked recipes, and what an analysis says of one."""

from typing import Any

from django import template

from sylvian.locking import showing
from sylvian.locking.records import LockVerdict
from sylvian.pipelines import get_pipeline, pipeline_names
from sylvian_platform.models import Analysis

register = template.Library()
register.filter("lock_tags", showing.tags_of)
register.filter("lock_rows", showing.rows_of)


@register.filter
def lock_verdict(analysis: Analysis) -> LockVerdict | None:
    return LockVerdict.model_validate(analysis.lock_verdict) if analysis.lock_verdict else None


@register.filter
def analysis_title(name: str) -> str:
    return get_pipeline(name).title if name in pipeline_names() else name


@register.inclusion_tag("locks/verdict.html")
def lock_panel(analysis: Analysis) -> dict[str, Any]:
    return {"verdict": lock_verdict(analysis), "locked": analysis.locked_recipe}
