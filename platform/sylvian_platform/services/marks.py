"""Marking channels, spans and epochs. Analyses that are already queued keep what they had."""

from django.db import transaction

from sylvian.io.marks import Marks
from sylvian.quality.marking import Change, change_marks
from sylvian_platform.models import Recording
from sylvian_platform.services.locks import lock
from sylvian_platform.services.quality import require_signals


@transaction.atomic
def save_change(recording: Recording, change: Change) -> Change:
    """Apply a change to the marks as they are now, and return the change that undoes it."""
    lock(recording.study)
    current = Recording.objects.get(pk=recording.pk)
    require_signals(current)
    marks, undo = change_marks(Marks.model_validate(current.marks), change, current.contents)
    recording.marks = marks.model_dump(mode="json", exclude_defaults=True)
    recording.save(update_fields=["marks"])
    return undo
