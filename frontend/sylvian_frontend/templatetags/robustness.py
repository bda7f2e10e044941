"""What the pages of an analysis say about robustness checks."""

import json
from typing import Any

from django import template

from sylvian_platform.models import Analysis
from sylvian_platform.services.lineage import added_keys, checks_of, shares_numbers

register = template.Library()
register.filter(added_keys)
register.filter("as_json", lambda value: json.dumps(value))


@register.inclusion_tag("robustness/links.html")
def robustness_links(analysis: Analysis) -> dict[str, Any]:
    source = analysis.revises if "robustness" in added_keys(analysis) else None
    return {
        "source": source,
        "computed_anew": source and not shares_numbers(analysis),
        "checks": checks_of(analysis),
    }
