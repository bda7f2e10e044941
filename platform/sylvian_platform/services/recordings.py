"""Correcting and removing a recording. Analyses that are already queued keep what they had."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone

from sylvian.io.twins import signal_digests
from sylvian_platform.models import Recording, Reread, State
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.labels import (
    Change,
    LabelsRefused,
    relabel,
    session_of,
)
from sylvian_platform.services.locks import lock
from sylvian_platform.services.readings import set_options_of_all
from sylvian_platform.services.subjects import drop_empty_subjects, free_subject_label
from sylvian_platform.services.twins import same_signal

__all__ = [
    "correct_labels",
    "drop_empty_subjects",
    "free_subject_label",
    "remove_recording",
    "same_signal",
    "session_of",
    "set_reader_options",
    "signal_digests",
]


def correct_labels(
    recording: Recording,
    *,
    subject: str | None = None,
    session: str | None = None,
    task: str | None = None,
    run: str | None = None,
    empty_room: bool | None = None,
) -> list[str]:
    """Change the labels that are given, and return warnings. Giving the subject confirms them.

    An empty session, task or run means there is none.
    """
    change = Change(subject, session, task, run, empty_room, confirm=subject is not None)
    try:
        warnings = relabel(recording.study, {recording.pk: change})
    except LabelsRefused as refusal:
        raise refusal.faults[recording.pk] from None
    recording.refresh_from_db()
    return warnings


def set_reader_options(recording: Recording, options: Mapping[str, Any]) -> Reread:
    """Have a worker read the recording with these options. They apply if that succeeds."""
    return set_options_of_all([recording], options)[0]


@transaction.atomic
def remove_recording(recording: Recording) -> None:
    """Move it to the trash. Its files stay, for the analyses that used it."""
    lock(recording.study)
    Recording.objects.filter(pk=recording.pk, removed=None).update(removed=timezone.now())
    recording.rereads.filter(state__in=IN_HAND).update(state=State.CANCELLED)
    recording.refresh_from_db()
