"""Keeping subjects and recordings out of new analyses, with a reason. Results never change."""

from collections.abc import Iterable

from django.db import transaction

from sylvian.errors import InputError, list_names
from sylvian.io.formats import TABLE
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, Study, Subject
from sylvian_platform.services.details import clean_text
from sylvian_platform.services.locks import lock
from sylvian_platform.services.selections import Selection, current_recordings, current_subjects
from sylvian_platform.services.subjects import likeness

MAX_REASON = 500


@transaction.atomic
def exclude(study: Study, selection: Selection, reason: str) -> None:
    """What is already excluded gets this reason in place of its own."""
    lock(study)
    recordings, subjects = excludable(study, selection)
    reason = clean_text(" ".join(reason.split()), "The reason", MAX_REASON)
    if not reason:
        raise InputError("Give a reason for the exclusion, such as 'moved more than 1 cm'.")
    _set_reason(recordings, subjects, reason)


@transaction.atomic
def include(study: Study, selection: Selection) -> list[str]:
    """Undo exclusions. Returns notes on what analyses still leave out."""
    lock(study)
    selection.require_any()
    recordings = current_recordings(study, selection.recordings)
    subjects = current_subjects(study, selection.subjects)
    _set_reason(recordings, subjects, "")
    held_back = {each.subject_label for each in recordings if each.subject_exclusion}
    return [
        f"Subject {label} is excluded as a whole, so analyses still leave out its recordings."
        for label in sorted(held_back - {subject.label for subject in subjects})
    ]


def excludable(study: Study, selection: Selection) -> tuple[list[Recording], list[Subject]]:
    selection.require_any()
    recordings = current_recordings(study, selection.recordings)
    if attachments := [each.name for each in recordings if each.is_attachment]:
        raise InputError(
            f"Attachments are not analysed, so they cannot be excluded: {list_names(attachments)}."
        )
    return recordings, current_subjects(study, selection.subjects)


def tables_with_rows_of(study: Study, subjects: Iterable[Subject]) -> dict[Subject, list[str]]:
    """The names of the connectivity tables that have rows of each subject, where any has."""
    tables = study.recordings.filter(format=TABLE, removed=None)
    named = [(t.name, {*map(likeness, t.contents.levels.get("subject", ()))}) for t in tables]
    found = {s: [name for name, own in named if likeness(s.label) in own] for s in subjects}
    return {subject: names for subject, names in found.items() if names}


def require_no_rows_come_back(study: Study, subjects: Iterable[Subject]) -> None:
    """A table's rows are excluded by their label, so an excluded subject must keep that."""
    excluded = [subject for subject in subjects if subject.exclusion]
    for subject, names in tables_with_rows_of(study, excluded).items():
        raise Conflict(
            f"The exclusion of subject {subject.label} keeps its rows in {list_names(names)} out "
            "of analyses, and this would bring them back. Include the subject first."
        )


def _set_reason(recordings: list[Recording], subjects: list[Subject], reason: str) -> None:
    for recording in recordings:
        recording.exclusion = reason
    for subject in subjects:
        subject.exclusion = reason
        subject.listed |= not subject.sessions.exists()  # or including it would drop it
    Recording.objects.bulk_update(recordings, ["exclusion"], batch_size=200)
    Subject.objects.bulk_update(subjects, ["exclusion", "listed"], batch_size=200)
