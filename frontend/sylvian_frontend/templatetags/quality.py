"""A recording's quality, for pages whose views know nothing of it."""

from django import template

from sylvian_frontend.pages.quality.gauges import gauges_of
from sylvian_platform.services.quality import standing_of

register = template.Library()
register.simple_tag(standing_of)
register.simple_tag(gauges_of)
