"""Correcting and removing recordings. Analyses that are already queued keep what they had."""

from collections.abc import Mapping
from itertools import count
from typing import Any

from django.db import transaction
from django.utils import timezone

from sylvian.errors import InputError
from sylvian.io.formats import parse_options
from sylvian.io.inputs import Input
from sylvian_platform.broker import Lane, wake
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, Reread, Session, State, Study
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.locks import lock
from sylvian_platform.services.names import clean_label
from sylvian_platform.services.subjects import drop_empty_subjects


@transaction.atomic
def correct_labels(
    recording: Recording,
    *,
    subject: str | None = None,
    session: str | None = None,
    task: str | None = None,
    run: str | None = None,
) -> None:
    """Change the labels that are given. An empty session, task or run means there is none."""
    _lock_current(recording)
    if recording.session is None:
        raise InputError("A table names its own subjects and conditions, so it has no labels.")
    if subject is not None:
        subject = clean_label(subject, "subject", "sub-")
        if not subject:
            raise InputError("A recording needs a subject label, such as 01.")
        recording.subject_guessed = False
    if session is not None:
        session = clean_label(session, "session", "ses-")
    if task is not None:
        recording.task = clean_label(task, "task", "task-")
    if run is not None:
        recording.run = clean_label(run, "run", "run-")
    subject = subject or recording.subject_label
    twins = same_signal(recording.study, recording.as_input())
    for twin in (each for each in twins if each != recording and each.subject_label == subject):
        raise Conflict(
            f"Subject {subject} already has this content as {twin.name}, so its trials would "
            "count twice. Remove one of the two."
        )
    session = recording.session_label if session is None else session
    recording.session = session_of(recording.study, subject, session)
    recording.save()
    drop_empty_subjects(recording.study)


@transaction.atomic
def set_reader_options(recording: Recording, options: Mapping[str, Any]) -> Reread:
    """Have a worker read the recording with these options. They apply if that succeeds."""
    _lock_current(recording)
    checked = parse_options(recording.format, options)
    recording.rereads.filter(state__in=IN_HAND).update(state=State.CANCELLED)
    wake(Lane.IMPORTS)
    changed = checked.model_dump(mode="json", exclude_defaults=True)
    return recording.rereads.create(options=changed, state=State.QUEUED)


@transaction.atomic
def remove_recording(recording: Recording) -> None:
    """Leave it out of later analyses. Its files stay, for the analyses that used it."""
    lock(recording.study)
    Recording.objects.filter(pk=recording.pk, removed=None).update(removed=timezone.now())
    recording.rereads.filter(state__in=IN_HAND).update(state=State.CANCELLED)
    recording.refresh_from_db()


def session_of(study: Study, subject: str, session: str) -> Session:
    return study.subjects.get_or_create(label=subject)[0].sessions.get_or_create(label=session)[0]


def free_subject_label(study: Study) -> str:
    """The first of 01, 02, ... that no recording has."""
    current = Recording.objects.filter(study=study, removed=None)
    taken = set(current.values_list("session__subject__label", flat=True))
    return next(label for n in count(1) if (label := f"{n:02}") not in taken)


def same_signal(study: Study, source: Input) -> list[Recording]:
    """Current recordings with the same samples, or of which one is a part of the other."""
    own = signal_digests(source)
    near = Recording.objects.filter(study=study, files__sha256__in=own).current().distinct()
    signals = {recording: signal_digests(recording.as_input()) for recording in near}
    return [recording for recording, other in signals.items() if own <= other or other <= own]


def signal_digests(source: Input) -> set[str]:
    return {file.sha256 for file in source.files if file.role in ("main", "part", "data")}


def _lock_current(recording: Recording) -> None:
    lock(recording.study)
    lock(recording)
    if recording.removed:
        raise Conflict(f"{recording.name} was removed or replaced, so it cannot be changed.")
