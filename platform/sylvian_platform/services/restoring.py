"""Bringing data back from the trash, so that no trial counts twice or for the wrong person."""

from collections import defaultdict
from dataclasses import dataclass, field

from django.db import transaction

from sylvian.io.formats import TABLE
from sylvian.io.twins import are_twins
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, Study, Subject
from sylvian_platform.models.recordings import RecordingQuerySet
from sylvian_platform.models.subjects import DESCRIBED, TrashedSubject
from sylvian_platform.services.locks import lock
from sylvian_platform.services.quality import standings_of
from sylvian_platform.services.selections import Selection, recordings_of
from sylvian_platform.services.subjects import make_way, move_details, renumber
from sylvian_platform.services.trash import Item, items_in_trash
from sylvian_platform.services.twins import digests_in


@dataclass
class _Person:
    """What comes back that is known to be of one subject."""

    subject: Subject
    entry: TrashedSubject | None
    recordings: list[Recording] = field(default_factory=list)


@transaction.atomic
def restore(study: Study, selection: Selection) -> list[str]:
    """Bring back all of the selection or none. Returns notes on what else that changed."""
    lock(study)
    items = items_in_trash(study, selection)
    returning = [recording for item in items for recording in item.recordings]
    _require_absent(study, returning)
    notes = []
    for person in _people(items):
        notes += _make_room(person)
        _bring_back(person.recordings)
    _bring_back([each for each in returning if not each.session])
    # An entry goes once it has given back its recordings and its details.
    TrashedSubject.objects.filter(subject__study=study, recordings=None).exclude(DESCRIBED).delete()
    standings_of(_rows(returning).with_signals())  # which queues what is not assessed
    return notes


def _people(items: list[Item]) -> list[_Person]:
    """Two files that were each handed the same number at some time are two people."""
    people: dict[object, _Person] = {}
    for item in items:
        if entry := item.subject:
            people[entry] = _Person(entry.subject, entry, item.recordings)
        elif session := (own := item.recordings[0]).session:
            key = own if own.subject_guessed else (session.subject, own.removed_with_id)
            if key not in people:
                people[key] = _Person(session.subject, own.removed_with)
            people[key].recordings.append(own)
    return list(people.values())


def _make_room(person: _Person) -> list[str]:
    """Never make one person of two who had the same number, and bring back the details.

    They come with even one recording, which would otherwise escape its subject's exclusion.
    """
    subject = Subject.objects.get(pk=person.subject.pk)
    entries = TrashedSubject.objects.filter(pk=person.entry.pk) if person.entry else None
    signals = [each for each in person.recordings if not each.is_attachment]
    guessed = bool(signals) and all(each.subject_guessed for each in signals)
    if guessed and _is_taken(subject):
        notes = [renumber(each) for each in signals]
        subject = Subject.objects.get(sessions=signals[0].session)
    else:
        notes = [] if guessed else make_way(subject.study, [subject.label])
        subject.refresh_from_db()
    for entry in entries or subject.trashed.all():
        if entry.metadata or entry.notes or entry.exclusion:
            notes.append(f"Subject {subject.label} has its details back.")
        move_details(entry, subject)
    return notes


def _is_taken(subject: Subject) -> bool:
    others = Recording.objects.filter(session__subject=subject).with_signals()
    return subject.listed or others.exists() or subject.trashed.filter(listed=True).exists()


def _rows(recordings: list[Recording]) -> RecordingQuerySet:
    return Recording.objects.filter(pk__in=[each.pk for each in recordings])


def _bring_back(recordings: list[Recording]) -> None:
    _rows(recordings).update(removed=None, removed_by=None, removed_with=None)


def _require_absent(study: Study, returning: list[Recording]) -> None:
    """The same trials must not come to count twice, nor beside a later version of themselves."""
    digests = digests_in(study)
    holders: dict[object, list[Recording]] = defaultdict(list)  # by digest, and by name
    for each in [*recordings_of(study).filter(removed=None), *returning]:
        own = digests.get(each.pk, set())
        if each.removed:
            for other in (other for digest in own for other in holders[digest]):
                if _may_be_one_person(each, other) and are_twins(own, digests[other.pk]):
                    raise _refusal(each, other, f"already has this content as {other.name}")
            for other in (other for other in holders[each.name] if _is_version(each, other)):
                raise _refusal(each, other, "has another file of this name and these labels")
        for key in (*own, each.name):
            holders[key].append(each)


def _may_be_one_person(first: Recording, second: Recording) -> bool:
    guessed = first.subject_guessed or second.subject_guessed
    return guessed or first.subject_label == second.subject_label


def _is_version(first: Recording, second: Recording) -> bool:
    """Whether one was uploaded while the other was in the trash, and so did not replace it."""
    if first.is_attachment or first.format == TABLE or first.subject_guessed:
        return False
    older, newer = sorted((first, second), key=lambda each: each.pk)
    alike = all(getattr(older, x) == getattr(newer, x) for x in ("session_id", "task", "run"))
    in_trash_then = older.removed is not None and older.removed <= newer.created
    return alike and in_trash_then and not second.subject_guessed


def _refusal(recording: Recording, other: Recording, cause: str) -> Conflict:
    holder = f"subject {other.subject_label}" if other.session else "the study"
    remedy = "Restore only one of the two" if other.removed else "Move that to the trash first"
    return Conflict(
        f"{recording.name} cannot be restored: {holder} {cause}, so it could count twice. {remedy}."
    )
