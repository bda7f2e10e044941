"""The files that the database refers to, and what each should hold."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import Q

from sylvian.locations import data_dir
from sylvian_platform.checksums import BLOCK
from sylvian_platform.models import (
    Analysis,
    Batch,
    Checksums,
    Export,
    Recording,
    RecordingFile,
    Reread,
    State,
    Study,
    Upload,
)
from sylvian_platform.services.readings import attached_path, is_attached

_FACTS = ("path", "origin", "sha256", "size")


@dataclass(frozen=True)
class StoredFile:
    path: Path
    study: int | None = None
    sha256: str = ""
    blocks: str = ""  # an upload's `block_digests`, or as many of them as there are so far
    size: int | None = None
    origin: str = ""  # the file on the server that it is a link to
    arriving: int | None = None  # the id of an upload that may grow past `size`, or start again

    @property
    def name(self) -> str:
        return self.path.relative_to(data_dir()).as_posix()

    def fits(self, size: int) -> bool:
        return self.size is None or size == self.size or bool(self.arriving and size > self.size)


class Digests:
    """Of bytes that pass by. Those of blocks cost as much again, and so are made on request."""

    def __init__(self, *, of_blocks: bool) -> None:
        self._whole = hashlib.sha256()
        self._blocks = [hashlib.sha256()] if of_blocks else []
        self._size = 0

    def update(self, piece: bytes) -> None:
        """All pieces but the last must be of one size, which divides a block."""
        self._whole.update(piece)
        if self._blocks:
            if self._size and not self._size % BLOCK:
                self._blocks.append(hashlib.sha256())
            self._blocks[-1].update(piece)
        self._size += len(piece)

    @property
    def sha256(self) -> str:
        return self._whole.hexdigest()

    def match(self, file: StoredFile) -> bool:
        blocks = "".join(each.hexdigest() for each in self._blocks)
        return file.sha256 in ("", self.sha256) and blocks.startswith(file.blocks)


def stored_files() -> Iterator[StoredFile]:
    """Call it in a snapshot. Those that are soonest deleted come first."""
    yield from _uploads()
    yield from _exports()
    yield from _recordings()
    yield from _results()


def await_deletions(files: Iterable[StoredFile]) -> None:
    """Some transactions delete a file before they commit. Let those end."""
    for study in {file.study for file in files if file.study}:
        for rows in (Study.objects.filter(pk=study), Batch.objects.filter(study=study)):
            with transaction.atomic():
                list(rows.order_by("pk").select_for_update(no_key=True).values_list("pk"))


def _uploads() -> Iterator[StoredFile]:
    # A zip without a verdict is unpacked again, and one that is held may have failed half way.
    kept = Upload.objects.filter(Q(held=True) | Q(verdict="")).exclude(archive__verdict="")
    for upload in kept.select_related("batch", "archive").iterator():
        if upload.archive and upload.archive.held and not upload.file.exists():
            continue
        facts: dict[str, Any] = {"size": upload.received, "blocks": upload.block_digests}
        if upload.batch.state == State.WAITING:
            facts |= {"arriving": upload.pk, "blocks": upload.block_digests or _so_far(upload)}
        if upload.origin and upload.held and upload.file.is_symlink():  # imports link the others
            yield StoredFile(upload.file, upload.batch.study_id, origin=upload.origin)
        elif not upload.origin and (upload.received or (upload.held and upload.file.exists())):
            yield StoredFile(upload.file, upload.batch.study_id, **facts)


def _so_far(upload: Upload) -> str:
    with suppress(FileNotFoundError):
        digests = upload.digests_file.read_text(encoding="ascii", errors="replace")
        return digests[: 64 * (upload.received // BLOCK)]
    return ""


def _exports() -> Iterator[StoredFile]:
    recorded = dict(Checksums.objects.exclude(export=None).values_list("export", "files"))
    for export in Export.objects.filter(state=State.DONE).only("study", "size"):
        sha256 = recorded.get(export.pk, {}).get("", "")
        yield StoredFile(export.file, export.study_id, sha256, size=export.size)


def _results() -> Iterator[StoredFile]:
    recorded = dict(Checksums.objects.exclude(analysis=None).values_list("analysis", "files"))
    for analysis in Analysis.objects.filter(state=State.DONE).only("study"):
        folder = analysis.result_folder
        files = recorded.get(analysis.pk) or dict.fromkeys(files_in(folder) or ["summary.json"], "")
        for path, sha256 in files.items():
            yield StoredFile(folder / path, analysis.study_id, sha256)


def _recordings() -> Iterator[StoredFile]:
    recordings = {each.pk: each for each in Recording.objects.only("study", "folder_name")}
    listed: dict[int, dict[str, dict[str, Any]]] = {pk: {} for pk in recordings}
    for row in RecordingFile.objects.values("recording", *_FACTS).iterator():
        listed[row["recording"]][row["path"]] = row
    changes = Reread.objects.filter(state=State.DONE).exclude(role="")
    for pk, displaced, attachment in changes.values_list("recording", "displaced", "attachment"):
        listed[pk] = {file["path"]: file for file in displaced} | listed[pk]
        # What was applied once stays in the folder, since plans made meanwhile name it.
        for file in listed.get(attachment, {}).copy().values():
            path = attached_path(recordings[attachment], Path(file["path"]).name)
            if (recordings[pk].folder / path).is_file():
                listed[pk].setdefault(path, file | {"origin": ""})
    for pk in set(changes.filter(attachment=None).values_list("recording", flat=True)):
        for path in filter(is_attached, files_in(recordings[pk].folder)):
            listed[pk].setdefault(path, {"sha256": "", "size": None, "origin": ""})
    for pk, files in listed.items():
        folder, study = recordings[pk].folder, recordings[pk].study_id
        for path, file in files.items():
            facts = {"size": file["size"], "origin": file.get("origin", "")}
            yield StoredFile(folder / path, study, file["sha256"], **facts)


def files_in(folder: Path) -> list[str]:
    """None if it is absent, or goes meanwhile."""
    with suppress(FileNotFoundError):
        found = (each for each in folder.rglob("*") if each.is_file())
        return sorted(each.relative_to(folder).as_posix() for each in found)
    return []
