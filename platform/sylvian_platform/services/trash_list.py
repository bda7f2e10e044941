"""The trash as a list, of which only the part that is shown is loaded."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Q, Sum

from sylvian_platform.models import Recording, Study, TrashedSubject
from sylvian_platform.services.selections import recordings_of
from sylvian_platform.services.trash import Item


class Place(NamedTuple):
    is_subject: bool
    id: int


def places_in_trash(study: Study) -> list[Place]:
    """The latest first."""
    subjects = TrashedSubject.objects.filter(subject__study=study)
    alone = Recording.objects.filter(study=study, removed_with=None).trashed()
    found = [
        (removed, Place(records is subjects, pk))
        for records in (subjects, alone)
        for pk, removed in records.values_list("pk", "removed")
        if removed
    ]
    return [place for _, place in sorted(found, key=lambda each: each[0], reverse=True)]


def items_at(study: Study, places: Sequence[Place]) -> list[Item]:
    subjects = [place.id for place in places if place.is_subject]
    alone = [place.id for place in places if not place.is_subject]
    wanted = Q(removed_with__in=subjects) | Q(pk__in=alone)
    recordings = recordings_of(study).trashed().filter(wanted).select_related("removed_by")
    by_subject = defaultdict(list)
    for recording in recordings.prefetch_related("files"):
        by_subject[recording.removed_with_id].append(recording)
    items = {Place(False, each.pk): Item(None, [each]) for each in by_subject[None]}
    entries = TrashedSubject.objects.filter(subject__study=study)
    for each in entries.filter(pk__in=subjects).select_related("subject", "removed_by"):
        items[Place(True, each.pk)] = Item(each, by_subject[each.pk])
    return [items[place] for place in places if place in items]


def size_of_trash(study: Study) -> int:
    trashed = Recording.objects.filter(study=study).trashed()
    return trashed.aggregate(size=Sum("files__size", default=0))["size"]
