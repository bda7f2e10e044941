"""Bringing data back from the trash, so that no trial counts twice or for the wrong person."""

from django.db import transaction

from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, Study, Subject
from sylvian_platform.models.subjects import DESCRIBED, TrashedSubject
from sylvian_platform.services.locks import lock
from sylvian_platform.services.quality import queue_assessment
from sylvian_platform.services.recordings import same_signal
from sylvian_platform.services.selections import Selection
from sylvian_platform.services.subjects import make_way, move_details, renumber
from sylvian_platform.services.trash import Item, items_in_trash


@transaction.atomic
def restore(study: Study, selection: Selection) -> list[str]:
    """Bring back all of the selection or none. Returns notes on what else that changed."""
    lock(study)
    notes = []
    for item in items_in_trash(study, selection):
        notes += _restore(item)
    # An entry goes once it has given back everything, or held nothing but its recordings.
    emptied = TrashedSubject.objects.filter(subject__study=study, recordings=None)
    emptied.exclude(DESCRIBED).delete()
    return notes


def _restore(item: Item) -> list[str]:
    rows = Recording.objects.filter(pk__in=[each.pk for each in item.recordings])
    recordings = list(rows.select_related("session__subject").prefetch_related("files"))
    for recording in recordings:
        _require_absent(recording)
    notes = []
    if item.subject:
        item.subject.refresh_from_db()
        notes = _return_to(item.subject.subject, recordings, item.subject)
    elif session := recordings[0].session:
        notes = _return_to(session.subject, recordings, recordings[0].removed_with)
    rows.update(removed=None, removed_by=None, removed_with=None)
    for recording in rows.with_signals():
        queue_assessment(recording)
    return notes


def _return_to(
    subject: Subject, recordings: list[Recording], entry: TrashedSubject | None
) -> list[str]:
    """Never make one person of two who had the same number, and bring back the details.

    They come with even one recording, which would otherwise escape its subject's exclusion.
    """
    subject.refresh_from_db()
    entries = [entry] if entry else []
    signals = [each for each in recordings if each.contents.has_signals]
    guessed = bool(signals) and all(each.subject_guessed for each in signals)
    if guessed and _is_taken(subject):
        notes = [renumber(each) for each in signals]
        subject = Subject.objects.get(sessions=signals[0].session)
    else:
        notes = [] if guessed else make_way(subject.study, [subject.label])
        subject.refresh_from_db()
        entries = entries or list(subject.trashed.all())
    for each in entries:
        if each.metadata or each.notes or each.exclusion:
            notes.append(f"Subject {subject.label} has its details back.")
        move_details(each, subject)
    return notes


def _is_taken(subject: Subject) -> bool:
    others = Recording.objects.filter(session__subject=subject).with_signals()
    return subject.listed or others.exists() or subject.trashed.filter(listed=True).exists()


def _require_absent(recording: Recording) -> None:
    """The same trials must not come to count twice, nor beside a later version of themselves."""
    remedy = "Move that to the trash first if you want this one."
    for twin in same_signal(recording.study, recording.as_input()):
        guessed = twin.subject_guessed or recording.subject_guessed
        if guessed or twin.subject_label == recording.subject_label:
            holder = f"subject {twin.subject_label}" if twin.session else "the study"
            raise Conflict(
                f"{recording.name} cannot be restored: {holder} already has this content as "
                f"{twin.name}. {remedy}"
            )
    labels = {name: getattr(recording, name) for name in ("name", "session", "task", "run")}
    namesakes = recording.study.recordings.filter(removed=None, subject_guessed=False, **labels)
    later = namesakes.filter(created__gt=recording.removed)
    if recording.contents.has_signals and not recording.subject_guessed and later.exists():
        raise Conflict(
            f"{recording.name} cannot be restored: subject {recording.subject_label} has a later "
            f"file of this name and these labels, so its trials could count twice. {remedy}"
        )
