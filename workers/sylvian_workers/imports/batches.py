"""Importing a batch, with a verdict for every file."""

import re
import time
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from django.db.models import QuerySet

from sylvian.io import names
from sylvian.io.grouping import Grouping
from sylvian.io.proposals import Proposal, propose_labels
from sylvian.io.support_groups import not_missed
from sylvian_platform.backups.recording import record_held
from sylvian_platform.companion_notes import left_out
from sylvian_platform.models import Batch, Recording, State, Verdict
from sylvian_platform.services.subjects import drop_empty_subjects
from sylvian_workers.attempts import Attempt
from sylvian_workers.imports import gathering
from sylvian_workers.imports.anatomies import find_owners
from sylvian_workers.imports.candidates import Candidate
from sylvian_workers.imports.catalogue import Catalogue
from sylvian_workers.imports.matching import match
from sylvian_workers.imports.reading import Reading, read_candidates
from sylvian_workers.imports.storing import store
from sylvian_workers.imports.unpacking import unpack_zips
from sylvian_workers.imports.verdicts import Verdicts
from sylvian_workers.imports.versions import inheriting

TURN_SECONDS = 0.8  # storing holds the database's write lock, so it goes in turns
_READING_SHARE = 0.8  # of the progress


def ready() -> QuerySet[Batch]:
    """One at a time in a study, since a batch may complete the one before it."""
    busy = Batch.objects.filter(state=State.RUNNING).values("study")
    return Batch.objects.filter(state=State.QUEUED).exclude(study__in=busy).order_by("id")


def run(batch: Batch, attempt: Attempt) -> None:
    """Takes the files that have no verdict yet, so it goes on where an earlier run stopped."""
    batch.folder.mkdir(parents=True, exist_ok=True)
    gathering.clear_unrecorded(batch, attempt)
    gathering.list_server_folder(batch, attempt)
    unpack_zips(batch, attempt)
    new, held = gathering.new_files(batch), gathering.held_files(batch)
    recordings = list(Recording.objects.filter(study=batch.study).current())

    whole = gathering.grouping_of(batch)
    proposals = propose_labels(whole.groups)
    named = {main for main, proposal in proposals.items() if proposal.subject}
    candidates, alone = match(gathering.by_path(new), gathering.by_path(held), recordings, named)
    candidates = _minding_the_lost(candidates, batch, whole)
    # A main file that waited in another upload is not among this one's.
    if others := [each.group for each in candidates if each.group.main not in proposals]:
        proposals |= propose_labels(others)
    given = {each.file: {**each.batch.options, **each.options} for each in [*held, *new]}
    candidates = [
        inheriting(replace(each, options=given.get(each.main_file, {})), each.earlier)
        for each in candidates
    ]

    beside = batch.uploads.filter(verdict=Verdict.IMPORTED).values_list("recording", flat=True)
    catalogue = Catalogue(batch.study, recordings, set(beside))
    readings = read_candidates(candidates, attempt, batch.options, share=_READING_SHARE)
    readings = _as_new_versions(readings, proposals, catalogue, batch, attempt)
    catalogue.numbers.reserve(each.subject for each in proposals.values() if each.subject)
    for source in (each.source for each in readings if each.source):
        catalogue.numbers.reserve(source.contents.participants)
    verdicts = Verdicts(new, held, candidates)
    try:
        _store_all(batch, readings, proposals, catalogue, verdicts, attempt)
    except Exception:
        gathering.clear_unrecorded(batch, attempt)
        raise
    with attempt.finishing():
        verdicts.close(batch, alone, whole)
        find_owners(batch.study)
        drop_empty_subjects(batch.study)
    gathering.free_files(batch, verdicts.released)
    record_held(batch.uploads.all())


def _minding_the_lost(
    candidates: list[Candidate], batch: Batch, whole: Grouping
) -> list[Candidate]:
    """A file that could not even be unpacked or opened still counts in what belongs together.

    Its recording is warned of it, and its own companions go to no other recording.
    """
    rows = batch.uploads.values_list("path", "verdict", "held")
    is_lost = {path: verdict == Verdict.FAILED and not held for path, verdict, held in rows}
    if not any(is_lost.values()):
        return candidates
    spare = not_missed({path for path in is_lost if is_lost[path]}, whole.groups, whole.unused)
    intended = {group.main: group.files for group in whole.groups}
    minded = []
    for candidate in candidates:
        group = candidate.group
        own = intended.get(group.main, group.files)
        files = {p: role for p, role in group.files.items() if p in own or p not in is_lost}
        warnings = [
            left_out(role, f"{names.file_name(path)} failed.")
            for path, role in own.items()
            if is_lost.get(path) and path not in files and path not in spare
        ]
        group = group.model_copy(update={"files": files, "warnings": group.warnings + warnings})
        minded.append(replace(candidate, group=group))
    return minded


def _as_new_versions(
    readings: Sequence[Reading],
    proposals: Mapping[str, Proposal],
    catalogue: Catalogue,
    batch: Batch,
    attempt: Attempt,
) -> list[Reading]:
    """Read again, with their corrections, those that turn out to be versions of recordings."""
    again: dict[int, Candidate] = {}
    for number, reading in enumerate(readings):
        candidate = reading.candidate
        if reading.source and not candidate.earlier and catalogue.has_corrections:
            found = catalogue.find(reading.source, proposals[candidate.group.main])
            if found.replaced and (heir := inheriting(candidate, found.replaced[0])) != candidate:
                again[number] = heir
    better = read_candidates(list(again.values()), attempt, batch.options, share=0)
    chosen = dict(zip(again, better, strict=True))
    return [
        chosen[number] if number in chosen and chosen[number].source else reading
        for number, reading in enumerate(readings)
    ]


def _store_all(
    batch: Batch,
    readings: Iterable[Reading],
    proposals: Mapping[str, Proposal],
    catalogue: Catalogue,
    verdicts: Verdicts,
    attempt: Attempt,
) -> None:
    # A participants table describes the subjects that the rest have made.
    left = deque(sorted(readings, key=lambda each: (each.format == "participants", _is_copy(each))))
    total = len(left)
    while left:
        with attempt.taking_a_turn():
            ends = time.monotonic() + TURN_SECONDS
            while left:
                reading = _unless_deleted(left.popleft())
                proposal = proposals[reading.candidate.group.main]
                outcome = store(catalogue, reading, proposal) if reading.source else None
                if outcome and outcome.verdict == Verdict.IMPORTED:
                    gathering.note_moved(batch, outcome.recording)
                verdicts.record(reading, outcome)
                if time.monotonic() >= ends:
                    break
            verdicts.save_settled()
        attempt.progress = 1 - (1 - _READING_SHARE) * len(left) / total


def _unless_deleted(reading: Reading) -> Reading:
    """A late companion must not bring back a recording that has gone since the import began."""
    earlier = reading.candidate.earlier
    is_late = earlier and reading.candidate.main_file.is_relative_to(earlier.folder)
    if not earlier or not is_late or Recording.objects.filter(pk=earlier.pk, removed=None).exists():
        return reading
    error = f"It goes with {earlier.name}, which was deleted or replaced during this import."
    return Reading(reading.candidate, None, error)


def _is_copy(reading: Reading) -> bool:
    """Of `pilot.edf` and `pilot copy.edf`, the second is the duplicate."""
    return bool(re.search(r"\bcopy\b|backup|\(\d+\)", reading.candidate.group.main, re.IGNORECASE))
