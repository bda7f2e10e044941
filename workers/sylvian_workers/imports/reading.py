"""Laying out each candidate in a folder of its own, and reading it in a child process."""

import json
import shutil
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from sylvian.disk import sync_tree
from sylvian.engine.child import ChildDied, ChildFailed, ChildStopped, call_in_child
from sylvian.errors import InputError
from sylvian.io.formats import reader_options
from sylvian.io.grouping import FileGroup
from sylvian.io.inputs import Input, InputFile
from sylvian.io.opening import passed_over
from sylvian_platform import server_folders
from sylvian_platform.models import Recording, Upload
from sylvian_platform.services.uploads import held_groups
from sylvian_workers.attempts import Attempt
from sylvian_workers.imports.candidates import Candidate
from sylvian_workers.imports.gathering import by_path, held_files
from sylvian_workers.imports.matching import match
from sylvian_workers.imports.versions import inheriting


@dataclass(frozen=True)
class Reading:
    candidate: Candidate
    source: Input | None  # its folder is in the attempt's scratch folder
    error: str = ""
    bystander: bool = False  # it failed only because it is something other than a recording
    question: dict[str, Any] | None = None  # see `Upload.question`
    broken: Mapping[str, str] = field(default_factory=dict)  # companions left out -> the cause
    aside: Sequence[InputFile] = ()  # see `Candidate.aside`
    spare: Collection[str] = ()  # files of an anatomy that has better ones
    kind: str = ""  # what a damaged attachment is, if its contents show that

    @property
    def format(self) -> str:
        return self.source.format if self.source else self.kind or self.candidate.group.format

    def require_source(self) -> Input:
        if self.source is None:
            raise InputError(self.error)
        return self.source


def read_candidates(
    candidates: Sequence[Candidate], attempt: Attempt, options: Mapping[str, Any], share: float = 1
) -> list[Reading]:
    """One child reads them all. A candidate that two of them die of fails, and another goes on.

    `share` is the part of the job's progress that this makes up.
    """
    attempt.scratch.mkdir(parents=True, exist_ok=True)
    root = Path(mkdtemp(dir=attempt.scratch))
    folders = [root / str(number) for number in range(len(candidates))]
    requests = []
    for candidate, folder in zip(candidates, folders, strict=True):
        if attempt.watcher.should_stop():
            raise ChildStopped
        _lay_out(candidate, folder)
        requests.append(
            {
                "group": candidate.group.model_dump(mode="json"),
                "aside": dict(candidate.aside),
                "folder": str(folder),
                "options": _options_for(candidate, options),
                "outcome": str(folder.with_suffix(".json")),
            }
        )
    n_read, progress_before = 0, attempt.progress

    def count_progress(line: str = "") -> None:
        nonlocal n_read
        while n_read < len(folders) and folders[n_read].with_suffix(".json").exists():
            n_read += 1
            attempt.progress = progress_before + share * n_read / len(folders)

    watcher = replace(attempt.watcher, log=count_progress)
    died_at = None
    while n_read < len(requests):
        try:
            arguments = {"groups": requests[n_read:]}
            call_in_child("sylvian_workers.in_child:read_groups", arguments, watcher)
        except ChildFailed as error:
            count_progress()
            if isinstance(error, ChildDied) and died_at != n_read:
                died_at = n_read
                continue
            for folder in folders[n_read : n_read + 1]:
                outcome = json.dumps({"error": str(error)})
                folder.with_suffix(".json").write_text(outcome, encoding="utf-8")
        count_progress()
    return [_load(*pair) for pair in zip(candidates, folders, strict=True)]


def lay_out_failed(upload: Upload, folder: Path) -> FileGroup:
    """Link a failed main file and its companions into `folder`, as another import would."""
    batch = upload.batch
    uploads = held_files(batch)
    group = held_groups(batch, [upload]).get(upload.path)
    if group is None or upload not in uploads:
        raise InputError(f"Sylvian no longer holds {upload.path} as a file to read.")
    own = by_path(u for u in uploads if u.batch_id == batch.pk and u.path in group.files)
    recordings = list(Recording.objects.filter(study=batch.study).current())
    for candidate in match(own, by_path(uploads), recordings)[0]:
        if candidate.group.main == upload.path:
            candidate = inheriting(candidate, candidate.earlier)
            _lay_out(candidate, folder)
            return candidate.group
    raise InputError(f"Some files of {upload.path} are no longer held. Upload it again.")


def _options_for(candidate: Candidate, given: Mapping[str, Any]) -> dict[str, Any]:
    known = reader_options(candidate.group.format).model_fields
    kept = candidate.earlier.options if candidate.earlier else {}
    chosen = {**kept, **given, **candidate.options}
    return {key: value for key, value in chosen.items() if key in known}


def _lay_out(candidate: Candidate, folder: Path) -> None:
    for path in (*candidate.group.files, *candidate.aside):
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        _link(candidate.stored_at[path], folder / path)


def _link(stored: Path, link: Path) -> None:
    """Stored files never change, so a second name is as good as a copy and takes no room.

    A file on the server gets a symbolic link, since a hard link or a chmod would change it. One
    that is gone or no longer allowed is left out, and the reader reports it as missing.
    """
    if stored.is_symlink():
        if server_folders.may_read(origin := stored.readlink()):
            link.symlink_to(origin)
    elif stored.exists():
        try:
            link.hardlink_to(stored)
        except OSError:
            shutil.copyfile(stored, link)
        link.chmod(0o444)


def _load(candidate: Candidate, folder: Path) -> Reading:
    found = json.loads(folder.with_suffix(".json").read_text(encoding="utf-8"))
    if "error" in found:
        facts = {key: found[key] for key in ("bystander", "question", "kind") if key in found}
        return Reading(candidate, None, found["error"], **facts)
    aside = [InputFile.model_validate(file) for file in found["aside"]]
    source = Input.model_validate(found["source"])
    passed = passed_over(candidate.group, source)
    for path in passed:
        (folder / path).unlink(missing_ok=True)
    sync_tree(folder)  # here, and not while the database is locked
    broken = found["broken"] | {path: fault for path, fault in passed.items() if fault}
    return Reading(candidate, source, broken=broken, aside=aside, spare=passed.keys() - broken)
