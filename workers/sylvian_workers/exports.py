"""Writing BIDS exports."""

from django.db.models import QuerySet

from sylvian_platform.models import Export, State
from sylvian_workers.attempts import Attempt


def ready() -> QuerySet[Export]:
    return Export.objects.filter(state=State.QUEUED)


def run(job: Export, attempt: Attempt) -> None:
    raise NotImplementedError  # PLACEHOLDER
