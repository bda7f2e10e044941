"""Correcting and confirming the labels of many recordings and attachments at once."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, count

from django.db import transaction
from django.db.models import QuerySet

from sylvian.errors import InputError, list_names
from sylvian.io.formats import TABLE
from sylvian.io.inputs import ATTACHMENTS
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, RecordingFile, Session, Study
from sylvian_platform.models.subjects import EMPTY_ROOM
from sylvian_platform.services.locks import lock
from sylvian_platform.services.names import clean_label
from sylvian_platform.services.subjects import drop_empty_subjects, unused_number
from sylvian_platform.services.twins import SIGNAL_ROLES, are_twins, digests_of_samples

PREFIXES = {"subject": "sub-", "session": "ses-", "task": "task-", "run": "run-"}
LABELS = tuple(PREFIXES)
UNLABELLED = (TABLE, "participants")  # formats that name their own subjects


@dataclass(frozen=True)
class Labelled:
    """What labelling needs of a recording or attachment."""

    name: str
    format: str
    subject: str
    session: str
    task: str
    run: str
    empty_room: bool
    subject_guessed: bool
    labels_proposed: bool

    @property
    def has_signals(self) -> bool:
        return self.format not in (TABLE, *ATTACHMENTS)

    @property
    def unconfirmed(self) -> bool:
        return self.subject_guessed or self.labels_proposed


@dataclass(frozen=True)
class Change:
    """None leaves a label as it is, and an empty one takes it away."""

    subject: str | None = None
    session: str | None = None
    task: str | None = None
    run: str | None = None
    empty_room: bool | None = None
    confirm: bool = True


class LabelsRefused(InputError):
    """Nothing was saved. `faults` gives the cause by recording id."""

    def __init__(self, faults: Mapping[int, InputError]) -> None:
        super().__init__(f"Nothing was saved: {len(faults)} of the changes cannot be made.")
        self.faults = dict(faults)


@transaction.atomic
def relabel(study: Study, changes: Mapping[int, Change]) -> list[str]:
    """Make all changes or none. Only the outcome is checked, so labels can be swapped.

    Returns warnings about what was saved. Raises `LabelsRefused`.
    """
    lock(study)
    before = labels_in(study)
    after, faults = dict(before), {}
    uses = Counter(each.subject for each in before.values() if each.has_signals)
    for pk, change in changes.items():
        try:
            if pk not in before:
                raise Conflict("It is not in the study now, so it cannot be changed.")
            after[pk] = _changed(before[pk], change, alone=uses[before[pk].subject] == 1)
        except InputError as error:
            faults[pk] = error
    valid = [pk for pk in changes if pk not in faults]
    for pk in valid:
        if after[pk].has_signals and not after[pk].subject:
            number = unused_number(study, {each.subject for each in after.values()})
            after[pk] = replace(after[pk], subject=number, subject_guessed=True)
    faults |= _doubled(study, after, set(valid), unsettled=set(faults))
    if faults:
        raise LabelsRefused(faults)
    changed = {pk: after[pk] for pk in changes if after[pk] != before[pk]}
    warnings = _exclusion_warnings(study, before, changed)
    _store(study, changed)
    drop_empty_subjects(study)
    alike = [group for group in labelled_alike(after) if not changes.keys().isdisjoint(group)]
    return warnings + [
        f"{list_names((after[pk].name for pk in group), 4)} have the same subject, session, task "
        "and run. Give each a run of its own."
        for group in alike
    ]


def labels_in(study: Study) -> dict[int, Labelled]:
    """All that the study holds now, by id."""
    current = Recording.objects.filter(study=study, removed=None)
    texts = ("name", "format", "session__subject__label", "session__label", "task", "run")
    flags = ("empty_room", "subject_guessed", "labels_proposed")
    return {
        pk: Labelled(*("" if value is None else value for value in values))  # type: ignore[arg-type]
        for pk, *values in current.values_list("pk", *texts, *flags)
    }


def paths_of(recordings: QuerySet[Recording]) -> dict[int, str]:
    """By id, the path that each was uploaded under. That of a CTF recording is its folder's."""
    mains = RecordingFile.objects.filter(recording__in=recordings, role="main")
    return {
        pk: re.sub(r"(?i)(?<=\.ds)/[^/]+$", "", path)
        for pk, path in mains.values_list("recording", "path")
    }


def labelled_alike(labelled: Mapping[int, Labelled]) -> list[list[int]]:
    """Groups of a participant's recordings that all four labels fail to tell apart."""
    groups = defaultdict(list)
    for pk, each in labelled.items():
        if each.has_signals and each.subject and not each.empty_room:
            run = each.run and (each.run.lstrip("0") or "0")  # an index, so 1 is 01
            groups[each.subject, each.session, each.task, run].append(pk)
    return [group for group in groups.values() if len(group) > 1]


def session_of(study: Study, subject: str, session: str) -> Session:
    return study.subjects.get_or_create(label=subject)[0].sessions.get_or_create(label=session)[0]


def free_subject_label(study: Study) -> str:
    """The first of 01, 02, ... that no recording has."""
    current = Recording.objects.filter(study=study, removed=None)
    taken = set(current.values_list("session__subject__label", flat=True))
    return next(label for n in count(1) if (label := f"{n:02}") not in taken)


def _changed(old: Labelled, change: Change, *, alone: bool) -> Labelled:
    """A recording that comes back with no subject is to be numbered."""
    if old.format in UNLABELLED:
        raise InputError("A table names its own subjects and conditions, so it has no labels.")
    typed = {
        label: clean_label(text, label, prefix)
        for label, prefix in PREFIXES.items()
        if (text := getattr(change, label)) not in (None, getattr(old, label))
    }
    new = replace(old, **typed)  # type: ignore[arg-type]
    if change.confirm:
        new = replace(new, subject_guessed=False, labels_proposed=False)
    if not old.has_signals:
        if change.empty_room:
            raise InputError("Only a recording can be an empty room.")
        if new.session and not new.subject:
            raise InputError("A session belongs to a subject. Give one, or clear the session.")
        return new

    if change.empty_room is not None:
        new = replace(new, empty_room=change.empty_room)
    if new.empty_room:
        made_up = new.subject == old.subject and alone and not old.empty_room
        if not new.subject or (made_up and (old.subject_guessed or old.labels_proposed)):
            return replace(new, subject=EMPTY_ROOM, subject_guessed=False)
    elif old.empty_room and new.subject in ("", EMPTY_ROOM):
        return replace(new, subject="")
    elif not new.subject:
        raise InputError("A recording needs a subject label, such as 01.")
    elif typed.get("subject") == EMPTY_ROOM:
        raise InputError(f"The subject {EMPTY_ROOM} is no person. Mark it as an empty room.")
    return new


def _doubled(
    study: Study, after: Mapping[int, Labelled], touched: set[int], unsettled: set[int]
) -> dict[int, InputError]:
    stored = RecordingFile.objects.filter(
        recording__study=study, recording__removed=None, role__in=SIGNAL_ROLES
    )
    files = defaultdict(list)
    for pk, role, digest in stored.values_list("recording", "role", "sha256"):
        if after[pk].has_signals and pk not in unsettled:
            files[pk].append((role, digest))
    digests = {pk: digests_of_samples(own) for pk, own in files.items()}
    holders = defaultdict(list)
    for pk, own in digests.items():
        for digest in own:
            holders[after[pk].subject, digest].append(pk)
    faults: dict[int, InputError] = {}
    for pair in (pair for group in holders.values() for pair in combinations(group, 2)):
        for pk, twin in (pair, pair[::-1]):
            if pk in touched and are_twins(digests[pk], digests[twin]):
                faults[pk] = Conflict(
                    f"Subject {after[pk].subject} already has this content as {after[twin].name}, "
                    "so its trials would count twice. Remove one of the two."
                )
    return faults


def _exclusion_warnings(
    study: Study, before: Mapping[int, Labelled], changed: Mapping[int, Labelled]
) -> list[str]:
    """An exclusion stays with the subject's label, so a new label can change what is analysed."""
    excluded = set(study.subjects.exclude(exclusion="").values_list("label", flat=True))
    moves = defaultdict(list)
    for pk, new in changed.items():
        old = before[pk].subject
        if (
            new.has_signals
            and not new.empty_room
            and (old in excluded) != (new.subject in excluded)
        ):
            moves[old, new.subject].append(new.name)
    return [
        f"Subject {old} is excluded and {new} is not, so analyses now take {list_names(names, 4)}."
        if old in excluded
        else f"Subject {new} is excluded, so analyses now leave out {list_names(names, 4)}."
        for (old, new), names in moves.items()
    ]


def _store(study: Study, changed: Mapping[int, Labelled]) -> None:
    sessions = _sessions(study, ((new.subject, new.session) for new in changed.values()))
    fields = ("task", "run", "empty_room", "subject_guessed", "labels_proposed")
    rows = [
        Recording(
            pk=pk,
            session_id=sessions.get((new.subject, new.session)),
            **{field: getattr(new, field) for field in fields},
        )
        for pk, new in changed.items()
    ]
    Recording.objects.bulk_update(rows, ["session", *fields], batch_size=100)


def _sessions(study: Study, wanted: Iterable[tuple[str, str]]) -> dict[tuple[str, str], int]:
    stored = Session.objects.filter(subject__study=study).values_list(
        "subject__label", "label", "pk"
    )
    sessions = {(subject, label): pk for subject, label, pk in stored}
    for subject, label in wanted:
        if subject and (subject, label) not in sessions:
            sessions[subject, label] = session_of(study, subject, label).pk
    return sessions
