"""Importing a batch, with a verdict for every file."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from django.db.models import QuerySet

from sylvian.io.grouping import Grouping
from sylvian_platform.models import Batch, Recording, State, Upload, Verdict
from sylvian_workers.attempts import Attempt
from sylvian_workers.imports.matching import Candidate, match
from sylvian_workers.imports.reading import Reading, read_candidates
from sylvian_workers.imports.storing import store

# A sidecar of several recordings gets the verdict that comes first here.
_PRECEDENCE = [Verdict.IMPORTED, Verdict.DUPLICATE, Verdict.FAILED, Verdict.UNUSED, ""]


def ready() -> QuerySet[Batch]:
    """One at a time in a study, since a batch may complete the one before it."""
    busy = Batch.objects.filter(state=State.RUNNING).values("study")
    return Batch.objects.filter(state=State.QUEUED).exclude(study__in=busy).order_by("id")


def run(batch: Batch, attempt: Attempt) -> None:
    new = list(batch.uploads.filter(verdict=""))
    held = list(Upload.objects.filter(batch__study=batch.study, held=True).select_related("batch"))
    recordings = list(Recording.objects.filter(study=batch.study).current())
    batch.folder.mkdir(parents=True, exist_ok=True)
    for upload in new:
        if upload.size == 0:
            upload.file.touch()

    candidates, alone = match(
        _by_path(new), _by_path(u for u in held if u.file.exists()), recordings
    )
    given = {upload.file: upload.options for upload in [*held, *new]}
    candidates = [replace(c, options=given.get(c.stored_at[c.group.main], {})) for c in candidates]
    readings = read_candidates(candidates, attempt, batch.options)
    with attempt.finishing():
        _store_all(batch, candidates, readings, [*held, *new])
        _explain_the_rest(new, alone)
        paths = {upload.path for upload in new}
        for upload in [*held, *new]:
            superseded = upload.held and upload.path in paths
            upload.held = upload.verdict in (Verdict.FAILED, Verdict.UNUSED) and not superseded
        Upload.objects.bulk_update(
            [*held, *new],
            ["verdict", "message", "recording", "held", "format", "question"],
            batch_size=200,
        )
    for upload in [*held, *new]:
        if not upload.held:
            upload.file.unlink(missing_ok=True)
    with suppress(OSError):  # it still holds files
        batch.folder.rmdir()


def _by_path(uploads: Iterable[Upload]) -> dict[str, Path]:
    return {upload.path: upload.file for upload in uploads}


def _store_all(
    batch: Batch,
    candidates: Sequence[Candidate],
    readings: Sequence[Reading],
    uploads: Sequence[Upload],
) -> None:
    by_file = {upload.file: upload for upload in uploads}
    stored: list[int] = []
    pairs = zip(candidates, readings, strict=True)
    for candidate, reading in sorted(
        pairs, key=lambda pair: pair[0].group.format == "participants"
    ):
        verdict = Verdict.UNUSED if reading.bystander else Verdict.FAILED
        message, recording = reading.error, None
        if reading.source:
            outcome = store(batch.study, reading.source, candidate.earlier, stored)
            verdict, message, recording = outcome.verdict, outcome.message, outcome.recording
            stored.append(recording.pk)
        main_arrived = candidate.stored_at[candidate.group.main] in by_file
        if main := by_file.get(candidate.stored_at[candidate.group.main]):
            main.format = candidate.group.format if verdict == Verdict.FAILED else ""
            main.question = reading.question
        for path, role in candidate.group.files.items():
            upload = by_file.get(candidate.stored_at[path])
            if upload and _PRECEDENCE.index(verdict) < _PRECEDENCE.index(upload.verdict):
                upload.verdict, upload.message, upload.recording = verdict, message, recording
                if recording and verdict == Verdict.IMPORTED and role != "main":
                    belongs = f"Goes with {recording.name} ({role})."
                    upload.message = belongs if main_arrived else f"{belongs} {message}"


def _explain_the_rest(new: Sequence[Upload], alone: Grouping) -> None:
    for upload in new:
        if not upload.verdict:
            missed = upload.path in alone.refused or upload.path not in alone.unused
            upload.verdict = Verdict.FAILED if missed else Verdict.UNUSED
            upload.message = alone.unused.get(upload.path, "Its recording did not take it.")
