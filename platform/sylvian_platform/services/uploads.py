"""Receiving the files of a batch. docs/api.md describes the protocol."""

import errno
import fcntl
import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from pathlib import PurePosixPath
from typing import Any

from django.db import transaction
from django.db.models import F, Sum
from django.utils import timezone

from sylvian.errors import InputError, list_names, suggest
from sylvian.io.formats import FORMATS, parse_options, reader_options
from sylvian.io.grouping import FileGroup, group_files
from sylvian.locations import data_dir
from sylvian_platform import checksums
from sylvian_platform.broker import Lane, wake
from sylvian_platform.errors import Conflict, Incomplete, NoRoom
from sylvian_platform.models import Batch, State, Study, Upload, User, Verdict
from sylvian_platform.models.recordings import MAX_PATH
from sylvian_platform.services.locks import lock

MAX_FILES = 20_000
MAX_REQUEST_BYTES = 256 * 2**20
RESERVE_BYTES = 200 * 10**6  # so that the database can always write
ABANDONED_AFTER = timedelta(days=7)
_DIGEST_LENGTH = 64


@transaction.atomic
def open_batch(study: Study, user: User, files: Sequence[tuple[str, int]]) -> Batch:
    """Start a batch of (path, size), or find the user's unfinished one with the same files."""
    _check_files(files)
    lock(study)
    signature = hashlib.sha256(json.dumps(sorted(files)).encode()).hexdigest()
    batch = study.batches.filter(created_by=user, signature=signature, state=State.WAITING).first()
    if batch is not None:
        _check_room(batch.uploads.aggregate(left=Sum(F("size") - F("received")))["left"])
        return batch
    _check_room(sum(size for _, size in files))
    batch = study.batches.create(created_by=user, signature=signature, heartbeat=timezone.now())
    Upload.objects.bulk_create(Upload(batch=batch, path=path, size=size) for path, size in files)
    return batch


def append(upload: Upload, offset: int, length: int, chunks: Iterable[bytes]) -> None:
    """Add `length` bytes at `offset`, which must be what has been received so far."""
    upload.batch.folder.mkdir(parents=True, exist_ok=True)
    upload.file.touch()
    with upload.file.open("r+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # a client may repeat a request that is still being saved
        upload.refresh_from_db()
        if upload.batch.state != State.WAITING:
            raise Conflict("This batch is finished, and its files cannot be changed.")
        if upload.file.stat().st_size < upload.received:  # lost behind the database's back
            _forget(upload)
        if offset != upload.received:
            raise Conflict(f"{upload.received} bytes have arrived, so go on from there.")
        if offset + length > upload.size:
            raise InputError(f"{upload.path} was announced with only {upload.size} bytes.")
        _check_room(length)
        try:
            file.truncate(offset)  # what an interrupted request wrote but never recorded
            file.seek(offset)
            file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise NoRoom("The server's disk is full. Free some space, then resume.") from None
            raise
        upload.received = file.tell()
        known = len(upload.block_digests) // _DIGEST_LENGTH
        more_to_come = upload.received < upload.size
        new = checksums.block_digests(upload.file, known, whole_only=more_to_come)
        upload.block_digests += "".join(new)
        upload.save(update_fields=["received", "block_digests"])
    Batch.objects.filter(pk=upload.batch_id).update(heartbeat=timezone.now())


def finish_batch(
    batch: Batch, expected: Mapping[str, str], options: Mapping[str, Any] | None = None
) -> None:
    """Check each file against its sender's checksum, then queue the import. May be repeated."""
    _check_options(options or {})
    with transaction.atomic():
        lock(batch)
        if batch.state != State.WAITING:
            return
        uploads = list(batch.uploads.all())
        if unchecked := [upload.path for upload in uploads if upload.path not in expected]:
            raise InputError(f"There is no checksum for {list_names(unchecked)}.")
        for upload in uploads:
            found = checksums.combine(upload.block_digests)
            if upload.received == upload.size and found != expected[upload.path].lower():
                _forget(upload)
        resend = [upload.path for upload in uploads if upload.received < upload.size]
        if not resend:
            batch.state, batch.options = State.QUEUED, dict(options or {})
            batch.save(update_fields=["state", "options"])
            wake(Lane.IMPORTS)
            return
    message = f"These files did not arrive whole and unchanged: {list_names(resend)}."
    raise Incomplete(f"{message} Send them again.", resend)


@transaction.atomic
def import_again(uploads: Sequence[Upload], options: Mapping[str, Any]) -> None:
    """Queue failed files of one batch again, with these reader options over those they had."""
    if len({upload.batch_id for upload in uploads}) != 1:
        raise InputError("Choose files of one upload.")
    batch = _lock_ended(uploads[0].batch)
    failed = batch.uploads.filter(held=True, verdict=Verdict.FAILED).defer("block_digests")
    by_id = {upload.pk: upload for upload in failed}
    if gone := [upload.path for upload in uploads if upload.pk not in by_id]:
        raise Conflict(f"Sylvian no longer holds {list_names(gone)} as failed. Upload it again.")
    chosen = [by_id[upload.pk] for upload in uploads]
    groups = held_groups(batch, chosen)
    formats = {u.pk: u.format or groups[u.path].format for u in chosen if u.path in groups}
    _check_options(options, set(formats.values()))
    for upload in chosen:
        if upload.pk in formats:
            known = reader_options(formats[upload.pk]).model_fields
            upload.options |= {key: value for key, value in options.items() if key in known}
            parse_options(formats[upload.pk], upload.options)
    Upload.objects.bulk_update(chosen, ["options"], batch_size=200)
    paths = {upload.path for upload in chosen}.union(*(group.files for group in groups.values()))
    again = [upload.pk for upload in by_id.values() if upload.path in paths]
    for start in range(0, len(again), 500):
        cleared = Upload.objects.filter(pk__in=again[start : start + 500])
        cleared.update(verdict="", message="", question=None, format="", held=False)
    fresh = {"error": "", "progress": 0, "attempts": 0, "finished": None}
    Batch.objects.filter(pk=batch.pk).update(state=State.QUEUED, **fresh)
    batch.refresh_from_db()
    wake(Lane.IMPORTS)


def held_groups(batch: Batch, mains: Iterable[Upload]) -> dict[str, FileGroup]:
    """By path, the group that each of these main files makes with the batch's held files."""
    wanted = {upload.path for upload in mains}
    held = batch.uploads.filter(held=True).exclude(verdict=Verdict.UNUSED)
    groups = group_files([*wanted, *held.values_list("path", flat=True)]).groups
    return {group.main: group for group in groups if group.main in wanted}


@transaction.atomic
def discard_held(batch: Batch) -> None:
    """Delete the files that failed or were not used. Their verdicts stay."""
    _lock_ended(batch)
    if batch.study.batches.filter(state=State.RUNNING).exists():
        raise Conflict("An import that may need these files is running. Try again when it ends.")
    batch.uploads.filter(held=True).update(held=False, question=None)
    shutil.rmtree(batch.folder, ignore_errors=True)  # links go, and what they point to stays


def _lock_ended(batch: Batch) -> Batch:
    lock(batch.study)
    lock(batch)
    if batch.active or batch.state == State.WAITING:
        raise Conflict("This upload is still being imported. Try again when it ends.")
    return batch


@transaction.atomic
def discard_batch(batch: Batch) -> None:
    lock(batch)
    if batch.state != State.WAITING:
        raise Conflict("This batch is finished. Remove its recordings instead.")
    shutil.rmtree(batch.folder, ignore_errors=True)
    batch.delete()


def discard_abandoned_batches() -> None:
    quiet_since = timezone.now() - ABANDONED_AFTER
    for batch in Batch.objects.filter(state=State.WAITING, heartbeat__lt=quiet_since):
        discard_batch(batch)


def _forget(upload: Upload) -> None:
    upload.received, upload.block_digests = 0, ""
    upload.save(update_fields=["received", "block_digests"])


def _check_files(files: Sequence[tuple[str, int]]) -> None:
    if not files:
        raise InputError("There are no files to upload.")
    if len(files) > MAX_FILES:
        raise InputError(f"A batch holds at most {MAX_FILES:,} files. Upload the folder in parts.")
    paths: set[str] = set()
    for path, size in files:
        _check_path(path)
        if size < 0:
            raise InputError(f"{path} cannot have a size of {size}.")
        if path in paths:
            raise InputError(f"Two files are named {path}. Upload the folder that holds them.")
        paths.add(path)
    for path in paths:
        if clash := paths.intersection(map(str, PurePosixPath(path).parents)):
            raise InputError(f"{clash.pop()} is named both as a file and as a folder.")


def _check_path(path: str) -> None:
    parts = path.split("/")
    if re.search(r"[\\\x00\ud800-\udfff]", path) or {"", ".", ".."} & set(parts):
        raise InputError(
            f"{path[:200]!r} cannot be used as a path. Give a relative path with forward "
            "slashes, such as sub-01/meg/run1.fif."
        )
    if len(path.encode()) > MAX_PATH or any(len(part.encode()) > 255 for part in parts):
        raise InputError(f"The path {path[:200]!r} is too long. Shorten it.")


def _check_options(options: Mapping[str, Any], formats: Iterable[str] = FORMATS) -> None:
    owners = {key: format for format in formats for key in reader_options(format).model_fields}
    for key, value in options.items():
        if key not in owners:
            raise InputError(f"There is no reader option '{key}'. {suggest(key, owners)}")
        parse_options(owners[key], {key: value})


def _check_room(needed: int) -> None:
    free = max(shutil.disk_usage(data_dir()).free - RESERVE_BYTES, 0)
    if needed > free:
        raise NoRoom(
            f"The upload needs {needed // 10**6:,} MB, but the server has room for "
            f"{free // 10**6:,} MB. Free some space there, or upload fewer files."
        )
