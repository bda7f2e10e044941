"""Which recordings a batch makes, alone or with files that came before it.

Names decide, as if all had been uploaded together. But another person's head shape or events
would give a plausible wrong result, so a file is never taken from the recording it came with.
"""

import filecmp
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sylvian.io import names
from sylvian.io.companions.bids import sidecar_role
from sylvian.io.grouping import FileGroup, Grouping, group_files
from sylvian_platform.models import Recording


@dataclass(frozen=True)
class Candidate:
    group: FileGroup
    stored_at: Mapping[str, Path]  # where each path of the group is now
    earlier: Recording | None = None  # what this would be a new version of
    options: Mapping[str, Any] = field(default_factory=dict)  # given for its main file


def match(
    new: Mapping[str, Path], held: Mapping[str, Path], recordings: Sequence[Recording]
) -> tuple[list[Candidate], Grouping]:
    """The candidates, and the grouping of the new files alone, which explains those left over."""
    alone = group_files(list(new))
    own_groups = {group.main: group for group in alone.groups}
    spare = alone.unused.keys() | own_groups.keys()  # a later part looks like a recording
    by_main = {recording.files.all()[0].path: recording for recording in recordings}
    stored = {path: file for each in recordings for path, file in _files(each).items()}

    candidates = []
    for group in group_files([*stored, *held, *new]).groups:
        if new.keys().isdisjoint(group.files):
            continue
        main, earlier = group.main, by_main.get(group.main)
        if main in new or main in held:
            if earlier and not _is_same_recording(main, new.get(main) or held[main], earlier):
                earlier = None
            available = {**_shared(group, stored), **_files(earlier), **held, **new}
        else:
            own = _files(earlier)
            late = {p: new[p] for p in spare if p not in own or _may_replace(p, new[p], own[p])}
            available = {**_shared(group, stored), **held, **own, **late}
        files = {path: role for path, role in group.files.items() if path in available}
        arrived = {path for path in files if available[path] == new.get(path)}
        if main in own_groups:
            wanted = own_groups[main].files.keys() <= files.keys()
        elif main in new or main in held:
            wanted = bool(arrived & spare)
        else:
            wanted = bool(arrived) and _roles(earlier) <= set(files.values())
        if wanted:
            candidates.append(
                Candidate(group.model_copy(update={"files": files}), available, earlier)
            )

    placed = {path for candidate in candidates for path in candidate.group.files}
    candidates += [
        Candidate(group, new) for main, group in own_groups.items() if main not in placed
    ]
    return candidates, alone


def _files(recording: Recording | None) -> dict[str, Path]:
    if recording is None:
        return {}
    return {file.path: recording.folder / file.path for file in recording.files.all()}


def _roles(recording: Recording | None) -> set[str]:
    return {file.role for file in recording.files.all()} if recording else set()


def _shared(group: FileGroup, stored: Mapping[str, Path]) -> dict[str, Path]:
    """Files that are meant to be shared: BIDS sidecars, and whatever names this subject."""
    return {
        path: stored[path]
        for path in group.files.keys() & stored.keys()
        if (sidecar_role(path) and names.in_bids_layout(group.main))
        or (group.subject and names.entities(path).get("sub") == group.subject)
    }


def _is_same_recording(main: str, file: Path, earlier: Recording) -> bool:
    """A name such as raw.fif says nothing of whose it is, so then the contents must agree."""
    return "sub" in names.entities(main) or filecmp.cmp(file, earlier.folder / main, shallow=False)


def _may_replace(path: str, new: Path, old: Path) -> bool:
    """R0123.hsp can only be a correction, but scan.hsp may be the next person's."""
    personal = "sub" in names.entities(path) or re.search(r"\d\d", names.stem(path))
    return bool(personal) or filecmp.cmp(new, old, shallow=False)
