"""Deleting through the trash, and what is in it. `restoring` and `purging` take things out."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from sylvian_platform.models import Analysis, Recording, Reread, State, Study, Subject, User
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.models.subjects import TrashedSubject
from sylvian_platform.services import selections
from sylvian_platform.services.exclusions import require_no_rows_come_back, tables_with_rows_of
from sylvian_platform.services.locks import lock
from sylvian_platform.services.readings import APPLICABLE, applied_files
from sylvian_platform.services.selections import Selection, pick, recordings_of
from sylvian_platform.services.subjects import move_details
from sylvian_platform.services.usage import all_of, analyses_using


@dataclass(frozen=True)
class Deletion:
    """What moving a selection to the trash takes with it, and which analyses read that."""

    subjects: list[Subject]
    recordings: list[Recording]
    analyses: list[Analysis]
    notes: list[str]


@dataclass(frozen=True)
class Item:
    """One recording in the trash, or a subject with the recordings that went with it."""

    subject: TrashedSubject | None
    recordings: list[Recording]

    @property
    def record(self) -> TrashedSubject | Recording:
        return self.subject or self.recordings[0]

    @property
    def removed(self) -> datetime:
        assert self.record.removed
        return self.record.removed

    @property
    def size(self) -> int:
        return sum(recording.size for recording in self.recordings)


def check_deletion(study: Study, selection: Selection) -> Deletion:
    subjects, recordings = _going(study, selection)
    notes = [
        f"The rows of subject {subject.label} in {', '.join(names)} stay. To keep them out of "
        "analyses, exclude the subject instead."
        for subject, names in tables_with_rows_of(study, subjects).items()
    ]
    if any(each.format in APPLICABLE for each in recordings):
        applied = {
            Path(each).parts[1] for each in applied_files(study).values_list("path", flat=True)
        }
        notes += [
            f"The recordings that {each.name} was applied to keep it. Undo that on their pages."
            for each in recordings
            if each.folder_name.hex in applied
        ]
    return Deletion(subjects, recordings, all_of(analyses_using(study, recordings).values()), notes)


@transaction.atomic
def move_to_trash(study: Study, user: User | None, selection: Selection) -> None:
    lock(study)
    subjects, recordings = _going(study, selection)
    now = timezone.now()
    # What `remove_recording` does, for thousands at once: the study is locked meanwhile.
    rows = Recording.objects.filter(pk__in=[each.pk for each in recordings])
    rows.update(removed=now, removed_by=user)
    Reread.objects.filter(recording__in=rows, state__in=IN_HAND).update(state=State.CANCELLED)
    for subject in subjects:
        entry = TrashedSubject(subject=subject, removed=now, removed_by=user)
        move_details(subject, entry)
        rows.filter(session__subject=subject).update(removed_with=entry)


def trash_of(study: Study) -> list[Item]:
    """The latest first."""
    by_entry = defaultdict(list)
    for recording in _trashed(study):
        by_entry[recording.removed_with_id].append(recording)
    entries = TrashedSubject.objects.filter(subject__study=study)
    items = [
        Item(each, by_entry[each.pk]) for each in entries.select_related("subject", "removed_by")
    ]
    items += [Item(None, [each]) for each in by_entry[None]]
    return sorted(items, key=lambda item: item.removed, reverse=True)


def items_in_trash(study: Study, selection: Selection) -> list[Item]:
    """A recording that went with its subject can also be named alone."""
    selection.require_any()
    subjects = study.subjects.exclude(trashed=None)
    chosen = pick(subjects, selection.subjects, "The trash has no subject with the id")
    items = [each for each in trash_of(study) if each.subject and each.subject.subject in chosen]
    taken = {recording for item in items for recording in item.recordings}
    alone = pick(_trashed(study), selection.recordings, "The trash has no recording")
    return items + [Item(None, [each]) for each in alone if each not in taken]


def with_analyses(study: Study, items: Sequence[Item]) -> list[tuple[Item, list[Analysis]]]:
    uses = analyses_using(study, [each for item in items for each in item.recordings])
    return [(item, all_of(uses[each.pk] for each in item.recordings)) for item in items]


def _trashed(study: Study) -> QuerySet[Recording]:
    return recordings_of(study).trashed().select_related("removed_by").prefetch_related("files")


def _going(study: Study, selection: Selection) -> tuple[list[Subject], list[Recording]]:
    selection.require_any()
    subjects = selections.current_subjects(study, selection.subjects)
    require_no_rows_come_back(study, subjects)
    sessions = selections.current_sessions(study, selection.sessions)
    within = Q(session__in=sessions) | Q(session__subject__in=subjects)
    recordings = [
        *selections.current_recordings(study, selection.recordings),
        *recordings_of(study).filter(within, removed=None),
    ]
    return subjects, list(dict.fromkeys(recordings))
