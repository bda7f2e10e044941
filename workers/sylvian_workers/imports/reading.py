"""Laying out each candidate in a folder of its own, and reading it in a child process."""

import json
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from sylvian.engine.child import ChildFailed, call_in_child
from sylvian.errors import InputError
from sylvian.io.formats import reader_options
from sylvian.io.grouping import FileGroup
from sylvian.io.inputs import Input
from sylvian_platform.models import Recording, Upload
from sylvian_platform.services.uploads import held_groups
from sylvian_workers.attempts import Attempt
from sylvian_workers.imports.matching import Candidate, match


@dataclass(frozen=True)
class Reading:
    source: Input | None  # its folder is in the attempt's scratch folder
    error: str = ""
    bystander: bool = False  # it failed only because it is something other than a recording
    question: dict[str, Any] | None = None  # see `Upload.question`

    def require_source(self) -> Input:
        if self.source is None:
            raise InputError(self.error)
        return self.source


def read_candidates(
    candidates: Sequence[Candidate], attempt: Attempt, options: Mapping[str, Any]
) -> list[Reading]:
    """One child reads them all. If it dies, that candidate fails and another child goes on."""
    requests = {}
    for number, candidate in enumerate(candidates):
        folder = attempt.scratch / str(number)
        for path in candidate.group.files:
            _link(candidate.stored_at[path], folder / path)
        requests[folder.with_suffix(".json")] = {
            "group": candidate.group.model_dump(mode="json"),
            "folder": str(folder),
            "options": _options_for(candidate, options),
            "outcome": str(folder.with_suffix(".json")),
        }

    def unread() -> list[Path]:
        return [outcome for outcome in requests if not outcome.exists()]

    def count_progress(line: str) -> None:
        attempt.progress = 1 - len(unread()) / len(requests)

    watcher = replace(attempt.watcher, log=count_progress)
    while left := unread():
        try:
            arguments = {"groups": [requests[outcome] for outcome in left]}
            call_in_child("sylvian_workers.in_child:read_groups", arguments, watcher)
        except ChildFailed as error:
            for outcome in unread()[:1]:
                outcome.write_text(json.dumps({"error": str(error)}), encoding="utf-8")
    return [_load(outcome) for outcome in requests]


def lay_out_failed(upload: Upload, folder: Path) -> FileGroup:
    """Link a failed main file and its companions into `folder`, as another import would."""
    study = upload.batch.study
    rows = Upload.objects.filter(batch__study=study, held=True).select_related("batch")
    held = {each.path: each.file for each in rows.defer("block_digests") if each.file.exists()}
    group = held_groups(upload.batch, [upload]).get(upload.path)
    if group is None or held.get(upload.path) != upload.file:
        raise InputError(f"Sylvian no longer holds {upload.path} as a file to read.")
    own = {path: held[path] for path in group.files if path in held}
    candidates, _ = match(own, held, list(Recording.objects.filter(study=study).current()))
    found = (each for each in candidates if each.group.main == upload.path)
    candidate = next(found, Candidate(group, own))
    for path in candidate.group.files:
        _link(candidate.stored_at[path], folder / path)
    return candidate.group


def _options_for(candidate: Candidate, given: Mapping[str, Any]) -> dict[str, Any]:
    known = reader_options(candidate.group.format).model_fields
    kept = candidate.earlier.options if candidate.earlier else {}
    chosen = {**given, **candidate.options}
    return kept | {key: value for key, value in chosen.items() if key in known}


def _link(stored: Path, link: Path) -> None:
    """Stored files never change, so a second name is as good as a copy and takes no room."""
    link.parent.mkdir(parents=True, exist_ok=True)
    try:
        link.hardlink_to(stored)
    except OSError:
        shutil.copyfile(stored, link)
    link.chmod(0o444)


def _load(outcome: Path) -> Reading:
    found = json.loads(outcome.read_text(encoding="utf-8"))
    if "error" in found:
        error = found["error"].replace(f"{outcome.with_suffix('')}/", "")
        return Reading(None, error, found.get("bystander", False), found.get("question"))
    return Reading(Input.model_validate(found["source"]))
