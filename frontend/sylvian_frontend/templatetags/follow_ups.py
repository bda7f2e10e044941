"""What a finished analysis offers to add to itself."""

from typing import Any

from django import template

from sylvian_frontend.pages.follow_ups import follow_ups_of
from sylvian_platform.models import Analysis

register = template.Library()


@register.inclusion_tag("follow_ups/actions.html")
def follow_up_links(analysis: Analysis) -> dict[str, Any]:
    titles = {key: own.schema["follow_up"] for key, own in follow_ups_of(analysis).items()}
    return {"analysis": analysis, "titles": list(titles.items())}
