"""What a finished analysis offers to add to itself."""

from typing import Any

from django import template

from sylvian_platform.models import Analysis
from sylvian_platform.services.follow_ups import titles_of
from sylvian_platform.services.lineage import added_keys, checks_of

register = template.Library()


@register.inclusion_tag("follow_ups/actions.html")
def follow_up_links(analysis: Analysis) -> dict[str, Any]:
    return {"analysis": analysis, "titles": list(titles_of(analysis).items())}


@register.inclusion_tag("follow_ups/links.html")
def follow_up_lineage(analysis: Analysis) -> dict[str, Any]:
    """The result that it follows up, and its own follow-ups."""
    added = added_keys(analysis)
    kinds = [
        (key, title, analysis.revises if key in added else None, checks_of(analysis, key))
        for key, title in titles_of(analysis).items()
    ]
    return {"kinds": kinds}


@register.inclusion_tag("follow_ups/findings.html")
def follow_up_findings(analysis: Analysis, summary: dict[str, Any]) -> dict[str, Any]:
    """A follow-up may leave a `sentence` under its key in the summary, which names its section."""
    found = [
        (key, title, sentence)
        for key, title in titles_of(analysis).items()
        if (sentence := summary.get(key, {}).get("sentence"))
    ]
    return {"analysis": analysis, "findings": found}
