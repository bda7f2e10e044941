"""The files that a run of a batch works with, and freeing them afterwards."""

import shutil
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from uuid import UUID

from django.db.models import Q, QuerySet

from sylvian.errors import InputError
from sylvian.io.grouping import Grouping, group_files
from sylvian.io.import_limits import printable_path
from sylvian_platform import server_folders
from sylvian_platform.models import Batch, Recording, Upload, Verdict
from sylvian_workers.attempts import Attempt

_MOVED = ".moved"


def list_server_folder(batch: Batch, attempt: Attempt) -> None:
    """Give a batch that is imported in place its files, unless it has them."""
    if not batch.server_folder or batch.uploads.exists():
        return
    uploads = []
    for path, entry in server_folders.walk(batch.server_folder).items():
        upload = Upload(batch=batch, path=printable_path(path), size=0)
        if entry.fault:
            upload.verdict, upload.message = Verdict.FAILED, entry.fault
        else:
            upload.path, upload.origin = path, str(entry.origin)
            upload.size = upload.received = entry.size
        uploads.append(upload)
    if not uploads:
        raise InputError(f"{batch.server_folder} holds no files.")
    with attempt.holding():
        Upload.objects.bulk_create(uploads)


def new_files(batch: Batch, among: Q | None = None) -> list[Upload]:
    """Those without a verdict, each ready at its `file`. What may not be read fails here."""
    ready = []
    for upload in batch.uploads.filter(among or Q(), verdict=""):
        if upload.origin and not server_folders.may_read(Path(upload.origin)):
            refused = Upload.objects.filter(pk=upload.pk)
            refused.update(verdict=Verdict.FAILED, message=server_folders.OUTSIDE, held=False)
            continue
        if upload.origin:
            with suppress(FileExistsError):
                upload.file.symlink_to(upload.origin)
        elif upload.size == 0 and not upload.file.exists():
            upload.file.touch()
        ready.append(upload)
    return ready


def held_files(batch: Batch) -> list[Upload]:
    """What earlier runs left. A file that a recording has taken is only for its own batch."""
    waiting = Q(verdict__in=(Verdict.FAILED, Verdict.UNUSED)) | Q(batch=batch)
    rows = Upload.objects.filter(waiting, batch__study=batch.study, held=True)
    return [each for each in _with_batches(rows) if _is_readable(each)]


def by_path(uploads: Iterable[Upload]) -> dict[str, Path]:
    return {upload.path: upload.file for upload in uploads}


def grouping_of(batch: Batch) -> Grouping:
    """Of all its files, whichever of them are still to be imported."""
    return group_files(list(batch.uploads.values_list("path", flat=True)))


def free_files(batch: Batch, others: Sequence[Upload]) -> None:
    """Delete what the batch no longer holds, and these files of others. Links go, not originals."""
    kept = batch.uploads.filter(Q(held=True) | Q(verdict="")).values_list("pk", flat=True)
    with suppress(FileNotFoundError):  # someone has discarded them
        files = list(batch.folder.iterdir())
        names = set(map(str, kept))
        for file in (each for each in files if each.name not in names):
            file.unlink(missing_ok=True)
    for upload in others:
        upload.file.unlink(missing_ok=True)
    for folder in {batch.folder, *(upload.batch.folder for upload in others)}:
        with suppress(OSError):  # it still holds files
            folder.rmdir()


def note_moved(batch: Batch, recording: Recording) -> None:
    """Its folder is in place, and would stay there if its record were rolled back."""
    (batch.folder / f"{recording.folder.name}{_MOVED}").touch()


def clear_unrecorded(batch: Batch, attempt: Attempt) -> None:
    """Delete the folders that a turn moved in before it was cut short."""
    if moved := {UUID(note.stem) for note in batch.folder.glob(f"*{_MOVED}")}:
        with attempt.holding():
            moved -= set(batch.study.recordings.values_list("folder_name", flat=True))
        for name in moved:
            folder = Recording(study=batch.study, folder_name=name).folder
            shutil.rmtree(folder, ignore_errors=True)


def _with_batches(rows: QuerySet[Upload]) -> QuerySet[Upload]:
    return rows.prefetch_related("batch").defer("block_digests")


def _is_readable(upload: Upload) -> bool:
    allowed = not upload.origin or server_folders.may_read(Path(upload.origin))
    return allowed and upload.file.exists()
