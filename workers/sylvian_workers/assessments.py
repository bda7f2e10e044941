"""Assessing the quality of recordings."""

from django.db.models import QuerySet

from sylvian_platform.models import Assessment, State
from sylvian_workers.attempts import Attempt


def ready() -> QuerySet[Assessment]:
    return Assessment.objects.filter(state=State.QUEUED)


def run(job: Assessment, attempt: Attempt) -> None:
    raise NotImplementedError  # PLACEHOLDER
