"""Showing what reader options would give."""

from django.db.models import QuerySet

from sylvian_platform.models import Preview, State
from sylvian_workers.attempts import Attempt


def ready() -> QuerySet[Preview]:
    return Preview.objects.filter(state=State.QUEUED)


def run(job: Preview, attempt: Attempt) -> None:
    raise NotImplementedError  # PLACEHOLDER
