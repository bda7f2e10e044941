"""What a demo study says of itself."""

from django import template
from django.utils.safestring import mark_safe

from sylvian.pipelines.demos import demo_studies

register = template.Library()


@register.filter
def demo_story(pipeline: str) -> str:
    """It is markup from the analysis's source, and holds nothing of a user's."""
    demo = demo_studies().get(pipeline)
    return mark_safe(demo.story) if demo else ""
