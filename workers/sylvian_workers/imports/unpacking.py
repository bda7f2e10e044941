"""Turning a batch's zips into files of the batch. A zip is done whole, or again from its start."""

import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from django.db.models import Q, Sum

from sylvian.disk import sync
from sylvian.engine.child import ChildFailed, call_in_child
from sylvian.io import archives, names
from sylvian.io.unused import why_skipped
from sylvian_platform.models import Batch, Upload, Verdict
from sylvian_platform.services.quotas import quota_left
from sylvian_workers.attempts import Attempt
from sylvian_workers.imports.gathering import new_files

_ZIPS_A_CHILD = 200
_ROWS_A_TURN = 2000


def unpack_zips(batch: Batch, attempt: Attempt) -> None:
    with attempt.holding():  # what an interrupted run had listed so far
        batch.uploads.filter(archive__verdict="").delete()
    while zips := _waiting_zips(batch):
        at_once = _ZIPS_A_CHILD
        while zips:
            folder = attempt.scratch / "zips"
            try:
                outcomes = _unpack(batch, zips[:at_once], folder, attempt)
            except ChildFailed as error:
                if at_once > 1:  # find out which of them it died of
                    at_once = 1
                    continue
                outcomes = [{"error": f"It cannot be unpacked. {error}"}]
            done, zips = zips[: len(outcomes)], zips[len(outcomes) :]
            _record(dict(zip(done, outcomes, strict=True)), folder, attempt)
            for upload in (each for each in done if not each.held):
                upload.file.unlink(missing_ok=True)


def _waiting_zips(batch: Batch) -> list[Upload]:
    """Those in folders that are never read, such as sourcedata, stay packed."""
    named = new_files(batch, Q(path__iendswith=".zip"))
    zips = [upload for upload in named if archives.is_zip(upload.path)]
    depth = names.shared_depth(batch.uploads.values_list("path", flat=True)) if zips else 0
    return [upload for upload in zips if not why_skipped(upload.path, depth)]


def _unpack(
    batch: Batch, zips: Sequence[Upload], folder: Path, attempt: Attempt
) -> list[dict[str, Any]]:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    members = batch.uploads.exclude(archive=None)
    arguments = {
        "zips": [
            {
                "file": str(each.file),
                "path": each.path,
                "folder": str(folder / str(each.pk)),
                "depth": _depth(each),
            }
            for each in zips
        ],
        "paths": list(batch.uploads.values_list("path", flat=True)),
        "unpacked": members.aggregate(size=Sum("size"))["size"] or 0,
        "quota_left": quota_left(batch.study),
    }
    return call_in_child("sylvian_workers.zips_in_child:unpack", arguments, attempt.watcher)


def _depth(upload: Upload) -> int:
    return 1 + (_depth(upload.archive) if upload.archive else 0)


def _record(outcomes: Mapping[Upload, dict[str, Any]], folder: Path, attempt: Attempt) -> None:
    """The zips get their verdicts last, when all their members are in place."""
    members = [
        (_member(upload, each), folder / str(upload.pk) / str(each["entry"]))
        for upload, outcome in outcomes.items()
        for each in outcome.get("members", ())
    ]
    for start in range(0, len(members), _ROWS_A_TURN):
        with attempt.taking_a_turn():
            Upload.objects.bulk_create(row for row, _ in members[start : start + _ROWS_A_TURN])
    for member, file in members:
        if not member.verdict:
            file.replace(member.file)
    sync(*{upload.batch.folder for upload in outcomes})  # the zips are about to be deleted
    with attempt.holding():
        for upload, outcome in outcomes.items():
            upload.held = "error" in outcome
            upload.verdict = Verdict.FAILED if upload.held else Verdict.IMPORTED
            upload.message = outcome.get("error") or _unpacked(len(outcome["members"]))
            upload.save(update_fields=["verdict", "message", "held"])


def _member(archive: Upload, listed: dict[str, Any]) -> Upload:
    return Upload(
        batch=archive.batch,
        archive=archive,
        path=listed["path"],
        size=listed["size"],
        received=listed["size"],
        verdict=Verdict.FAILED if listed["fault"] else "",
        message=listed["fault"],
    )


def _unpacked(count: int) -> str:
    return f"Unpacked into {count:,} file{'' if count == 1 else 's'}."
