"""Receiving the files of a batch. docs/api.md describes the protocol."""

import fcntl
import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import F, Sum
from django.utils import timezone

from sylvian.disk import is_disk_full, sync
from sylvian.errors import InputError, counted, list_names
from sylvian.io.formats import parse_options, reader_options
from sylvian.io.grouping import FileGroup, group_files
from sylvian_platform import checksums, server_folders
from sylvian_platform.broker import Lane, wake
from sylvian_platform.errors import Conflict, Incomplete, NoRoom
from sylvian_platform.models import Action, Batch, Role, State, Study, Upload, User, Verdict
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.activity import record
from sylvian_platform.services.disk_use import freeing
from sylvian_platform.services.locks import lock
from sylvian_platform.services.quotas import check_quota
from sylvian_platform.services.upload_checks import check_files, check_options, check_room

MAX_REQUEST_BYTES = 256 * 2**20
ABANDONED_AFTER = timedelta(days=7)
_HEARTBEAT = timedelta(minutes=1)


@transaction.atomic
def open_batch(study: Study, user: User, files: Sequence[tuple[str, int]]) -> Batch:
    """Start a batch of (path, size), or find the user's unfinished one with the same files."""
    check_files(files)
    lock(study)
    signature = hashlib.sha256(json.dumps(sorted(files)).encode()).hexdigest()
    batch = study.batches.filter(created_by=user, signature=signature, state=State.WAITING).first()
    if batch is not None:
        check_room(batch.uploads.aggregate(left=Sum(F("size") - F("received")))["left"])
        return batch
    total = sum(size for _, size in files)
    check_room(total)
    check_quota(study, total, "The upload")
    batch = study.batches.create(created_by=user, signature=signature, heartbeat=timezone.now())
    Upload.objects.bulk_create(Upload(batch=batch, path=path, size=size) for path, size in files)
    return batch


@transaction.atomic
def import_in_place(
    study: Study, user: User, place: str, options: Mapping[str, Any] | None = None
) -> Batch:
    """Queue a batch of the files under a server folder, such as "meg/2024". May be repeated."""
    server_folders.require_trust(user)
    server_folders.locate(place)
    given = dict(options or {})
    check_options(given)
    lock(study)
    for batch in study.batches.filter(server_folder=place, state__in=IN_HAND):
        if batch.options == given:
            return batch
    wake(Lane.IMPORTS)
    text = f"Started an import from the server folder {place}."
    record(study.pk, user, Action.UPLOAD, text, seen_by=Role.ANALYST)
    return study.batches.create(
        created_by=user, server_folder=place, options=given, state=State.QUEUED
    )


def append(upload: Upload, offset: int, length: int, chunks: Iterable[bytes]) -> None:
    """Add `length` bytes at `offset`, which must be what has been received so far."""
    # Before the file is opened: in any other batch it may be a link to someone's original.
    _require_waiting(upload.batch)
    try:
        _write(upload, offset, length, chunks)
    except OSError as error:
        if is_disk_full(error):
            raise NoRoom("The server's disk is full. Free some space, then resume.") from None
        raise
    if (now := timezone.now()) - _HEARTBEAT > (upload.batch.heartbeat or now - ABANDONED_AFTER):
        Batch.objects.filter(pk=upload.batch_id).update(heartbeat=now)


def _write(upload: Upload, offset: int, length: int, chunks: Iterable[bytes]) -> None:
    upload.batch.folder.mkdir(parents=True, exist_ok=True)
    upload.file.touch()
    with upload.file.open("r+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # a client may repeat a request that is still being saved
        upload.refresh_from_db()
        _require_waiting(upload.batch)
        if upload.file.stat().st_size < upload.received:  # lost behind the database's back
            _forget(upload)
        if offset != upload.received:
            raise Conflict(f"{upload.received} bytes have arrived, so go on from there.")
        if offset + length > upload.size:
            raise InputError(f"{upload.path} was announced with only {upload.size} bytes.")
        check_room(length)
        file.truncate(offset)  # what an interrupted request wrote but never recorded
        file.seek(offset)
        file.writelines(chunks)
        file.flush()
        os.fsync(file.fileno())
        if not offset:  # its name is new, and so may be those of the folders up to `studies`
            sync(*upload.file.parents[:4])
        whole = file.tell() == upload.size
        digests = checksums.keep_digests(upload.file, upload.digests_file, offset, whole=whole)
        upload.received, upload.block_digests = file.tell(), digests
        upload.save(update_fields=["received", "block_digests"])


def _require_waiting(batch: Batch) -> None:
    if batch.state != State.WAITING:
        raise Conflict("This batch is finished, and its files cannot be changed.")


def finish_batch(
    batch: Batch, expected: Mapping[str, str], options: Mapping[str, Any] | None = None
) -> None:
    """Check each file against its sender's checksum, then queue the import. May be repeated."""
    check_options(options or {})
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
            batch.heartbeat = timezone.now()
            batch.save(update_fields=["state", "options", "heartbeat"])
            wake(Lane.IMPORTS)
            text = f"Uploaded {counted(len(uploads), 'file')} as upload {batch.pk}."
            record(batch.study_id, batch.created_by, Action.UPLOAD, text, seen_by=Role.ANALYST)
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
    check_options(options, set(formats.values()))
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
    Batch.objects.filter(pk=batch.pk).update(state=State.QUEUED, heartbeat=timezone.now(), **fresh)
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
    with freeing(batch.study_id, [batch.folder]):
        shutil.rmtree(batch.folder, ignore_errors=True)  # links go, and their originals stay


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
