"""Renaming subjects and sessions. A label that is taken means a merge, which must be asked for."""

from django.db import transaction
from django.db.models import QuerySet

from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, Session, Subject
from sylvian_platform.services.details import lock_subject
from sylvian_platform.services.exclusions import require_no_rows_come_back
from sylvian_platform.services.label_checks import foreign_row_warnings, with_table_rows
from sylvian_platform.services.labels import Change, LabelsRefused, relabel
from sylvian_platform.services.locks import lock
from sylvian_platform.services.names import clean_label
from sylvian_platform.services.subjects import (
    clean_subject_label,
    drop_empty_subjects,
    likeness,
    match_labels,
    move_details,
)


class WouldMerge(Conflict):
    """Nothing was changed. The message says what a merge would do."""


@transaction.atomic
def rename_subject(
    subject: Subject, label: str, *, merge: bool = False
) -> tuple[Subject, list[str]]:
    """Returns the subject that now has the label, and warnings."""
    label = clean_subject_label(label)
    lock_subject(subject)
    study = subject.study
    if likeness(label) != likeness(subject.label):
        require_no_rows_come_back(study, [subject])
    own = Recording.objects.filter(session__subject=subject)
    others = {each.label: each for each in study.subjects.exclude(pk=subject.pk)}
    # With no files to show how its label is written, subject 1 is subject 01.
    meant = {} if own.exists() else match_labels([label], others)
    target = others.get(meant.get(label, label))
    if target and not merge:
        raise WouldMerge(_describe_merge(subject, target))
    own.filter(removed=None).update(subject_guessed=False)
    if target is None:
        subject.label = label
        subject.save(update_fields=["label"])
        drop_empty_subjects(study)
        subject.refresh_from_db()
        return subject, foreign_row_warnings(with_table_rows(own))

    # Otherwise a later upload could renumber these, and split the person in two again.
    Recording.objects.filter(session__subject=target, removed=None).update(subject_guessed=False)
    for session in subject.sessions.all():
        _move_removed(session, target, session.label)
    subject.trashed.update(subject=target)
    move_details(subject, target)
    warnings = _relabel(subject, own, Change(subject=target.label, confirm=False))
    return Subject.objects.get(pk=target.pk), warnings


@transaction.atomic
def rename_session(
    session: Session, label: str, *, merge: bool = False
) -> tuple[Session, list[str]]:
    """Returns the session that now has the label, and warnings. An empty label means none."""
    label = clean_label(label, "session", "ses-")
    subject = session.subject
    lock(subject.study)
    if not subject.sessions.filter(pk=session.pk).exists():
        raise Conflict("This session is no longer in the study.")
    target = subject.sessions.filter(label=label).exclude(pk=session.pk).first()
    if target is None:
        session.label = label
        session.save(update_fields=["label"])
        return session, []
    if not merge and target.recordings.filter(removed=None).exists():
        taken = f"a session {label}" if label else "files that name no session"
        raise WouldMerge(f"Subject {subject.label} already has {taken}. Merging makes one of both.")
    _move_removed(session, subject, label)
    own = Recording.objects.filter(session=session)
    return target, _relabel(subject, own, Change(session=label, confirm=False))


def _describe_merge(subject: Subject, target: Subject) -> str:
    if not subject.study.subjects.participants().filter(pk=target.pk).exists():
        return (
            f"The trash holds data of a subject {target.label}. Merging makes that the data of "
            "this person, should it be restored."
        )
    sentences = [
        f"The study already has a subject {target.label}. After a merge, analyses take the "
        f"recordings of {subject.label} and {target.label} as those of one person."
    ]
    if any(target.metadata.get(key, value) != value for key, value in subject.metadata.items()):
        sentences.append(
            f"Where their details differ, those of {target.label} stay and the others go into "
            "the notes."
        )
    if bool(subject.exclusion) != bool(target.exclusion):
        sentences.append("One of them is excluded, so the merged subject will be.")
    return " ".join(sentences)


def _move_removed(session: Session, subject: Subject, label: str) -> None:
    """What is in the trash or replaced follows, so that it is restored to the right person."""
    target = subject.sessions.get_or_create(label=label)[0]
    session.recordings.exclude(removed=None).update(session=target)


def _relabel(subject: Subject, recordings: QuerySet[Recording], change: Change) -> list[str]:
    try:
        return relabel(
            subject.study, dict.fromkeys(recordings.values_list("pk", flat=True), change)
        )
    except LabelsRefused as refusal:
        raise next(iter(refusal.faults.values())) from None
