"""Sizes as quotas give them. Django's own filter counts in powers of two."""

from django import template

from sylvian_platform.services.file_sizes import in_words

register = template.Library()
register.filter("size", in_words)
