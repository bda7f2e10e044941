"""What the templates for browsing data need besides their context."""

from django import template

from sylvian_platform.models import Analysis, Recording
from sylvian_platform.services.roster import as_text
from sylvian_platform.services.usage import analyses_using

register = template.Library()
register.filter(as_text)


@register.simple_tag
def analyses_that_read(recording: Recording) -> list[Analysis]:
    return analyses_using(recording.study, [recording])[recording.pk]
