"""Sort a list of paths into recordings and tables. Goes by names alone and opens nothing."""

import re
from collections.abc import Sequence
from itertools import takewhile

from pydantic import BaseModel

from sylvian.io import names
from sylvian.io.companions.bids import Sidecars, sidecar_role
from sylvian.io.formats import FORMATS, TABLE, UNREAD_FORMATS

TABLE_SUFFIXES = (".tsv", ".csv", ".txt")
_SKIPPED_FOLDERS = {
    "derivatives": "processed copies",
    "sourcedata": "unconverted originals",
    "code": "scripts",
    "stimuli": "stimuli",
    "phenotype": "questionnaires",
}
_EMPTY_ROOM = re.compile(r"(?<![a-z])(?:empty[-_ ]?room|(?<!sub-)erm)(?![a-z])")
_NAMED_AS_TABLE = re.compile("connectivity|wpli", re.IGNORECASE)
_DESCRIPTION = re.compile(
    r"(readme|licen[cs]e|changes|citation).*|dataset_description|participants|.*_(scans|sessions)"
)


class FileGroup(BaseModel):
    """One recording or table, with the files that belong to it."""

    format: str
    files: dict[str, str]  # path -> role, the main file first
    subject: str | None = None
    session: str | None = None
    task: str | None = None
    run: str | None = None
    empty_room: bool = False
    warnings: list[str] = []

    @property
    def main(self) -> str:
        return next(path for path, role in self.files.items() if role == "main")


class Grouping(BaseModel):
    groups: list[FileGroup]
    unused: dict[str, str]  # every path that is in no group -> the reason
    refused: list[str] = []  # those of `unused` that look like recordings that someone will miss


def group_files(paths: Sequence[str], *, wanted: str | None = None) -> Grouping:
    """Group relative paths. `wanted` names one that is to be read even if its name says not to."""
    paths = sorted(set(paths))
    levels = zip(*map(names.folders, paths), strict=False)
    depth = len(list(takewhile(lambda level: len(set(level)) == 1, levels)))
    unused = {path: why for path in paths if path != wanted and (why := _skipped(path, depth))}
    refused = {path: why for path in paths if path not in unused and (why := _unread(path))}
    candidates = [path for path in paths if path not in unused and path not in refused]

    sidecars = Sidecars(candidates)
    groups = []
    for format, entry in FORMATS.items():
        mains = [path for path in candidates if names.suffix(path) in entry.suffixes]
        rooms = {path for path in mains if path != wanted and _is_empty_room(path, sidecars)}
        unused |= dict.fromkeys(rooms, "An empty-room recording, which no analysis needs.")
        others = [path for path in candidates if names.suffix(path) not in entry.suffixes]
        matches = entry.match([path for path in mains if path not in rooms], others)
        unused |= matches.unused
        refused |= matches.refused
        groups += [
            _recording(format, main, companions, matches.warnings[main])
            for main, companions in matches.files.items()
        ]

    for group in groups:
        group.files |= sidecars.of(group.main, alone=len(groups) == 1)
    beside_recordings = bool(groups or refused)
    groups += [
        FileGroup(format=TABLE, files={path: "main"})
        for path in candidates
        if path not in unused and _is_table(path, beside_recordings, alone=len(candidates) == 1)
    ]

    used = {path for group in groups for path in group.files}
    reasons = unused | refused
    return Grouping(
        groups=sorted(groups, key=lambda group: group.main),
        unused={path: reasons.get(path) or _why_unused(path) for path in paths if path not in used},
        refused=sorted(refused),
    )


def _recording(format: str, main: str, files: dict[str, str], warnings: list[str]) -> FileGroup:
    labels = names.entities(main)
    if format == "fif" and re.search(r"[-_]epo$", names.stem(main)):
        format = "mne-epochs"
    place = names.entities("/".join((*names.folders(main), "_"))).get("sub")
    if place not in (None, labels.get("sub")):
        warnings = [*warnings, f"It lies in the folder of subject {place}, but its name decides."]
    return FileGroup(
        format=format,
        files={main: "main"} | files,
        subject=labels.get("sub"),
        session=labels.get("ses"),
        task=labels.get("task"),
        run=labels.get("run"),
        warnings=warnings,
    )


def _skipped(path: str, depth: int) -> str | None:
    """Folders that hold all the paths do not count: someone chose them on purpose."""
    below = names.folders(path)[depth:]
    if any(part.startswith((".", "~$", "__MACOSX")) for part in (*below, names.file_name(path))):
        return "A hidden or system file."
    for folder in below:
        if folder in _SKIPPED_FOLDERS:
            return f"BIDS keeps {_SKIPPED_FOLDERS[folder]} in {folder}/, so it is not read."
    return None


def _unread(path: str) -> str | None:
    for part in (*names.folders(path), path):
        suffix = names.suffix(part)
        title = UNREAD_FORMATS.get(suffix.removesuffix(".gz"))
        if title and not _EMPTY_ROOM.search(path.lower()):
            return f"Sylvian does not read {title} files yet. Convert it to FIF, or leave it out."
        if suffix.removesuffix(".gz") in (".set", ".sqd", ".con") and suffix.endswith(".gz"):
            return "Only FIF files are read compressed. Unpack it first."
    return None


def _is_empty_room(path: str, sidecars: Sidecars) -> bool:
    labels = names.entities(path)
    if labels.get("sub") == "emptyroom" or _EMPTY_ROOM.search(names.stem(path).lower()):
        return True
    # BIDS calls these task-noise, but so may a study of speech in noise. That one has events.
    return (
        labels.get("task") == "noise"
        and names.in_bids_layout(path)
        and names.folders(path)[-1] == "meg"
        and "events" not in sidecars.of(path, alone=False).values()
    )


def _is_table(path: str, beside_recordings: bool, *, alone: bool) -> bool:
    suffix = names.suffix(path)
    if suffix not in TABLE_SUFFIXES or sidecar_role(path):
        return False
    if _NAMED_AS_TABLE.search(names.stem(path)):
        return True
    if beside_recordings or _DESCRIPTION.fullmatch(names.stem(path).lower()):
        return False
    return alone or suffix != ".txt"


def _why_unused(path: str) -> str:
    suffix = names.suffix(path)
    if suffix in (".yaml", ".yml") or names.file_name(path) == "recipe.json":
        return "A recipe or other settings, not data. Give a recipe when you start an analysis."
    if sidecar_role(path):
        return "A BIDS sidecar that applies to none of these recordings. Add it with its recording."
    if suffix in (".json", ".md", ".pdf") or _DESCRIPTION.fullmatch(names.stem(path).lower()):
        return "It describes the data, and no analysis needs it."
    if suffix in TABLE_SUFFIXES:
        return "Not part of a recording. If it is a connectivity table, add it on its own."
    if suffix in (".xlsx", ".xls", ".ods"):
        return "A spreadsheet. If it is a connectivity table, save it as CSV."
    if suffix in (".zip", ".tar", ".tar.gz", ".tgz", ".7z", ".rar"):
        return "An archive. Unpack it, and add the files in it."
    titles = ", ".join(entry.title for entry in FORMATS.values() if entry.suffixes)
    return f"Not a kind of file that Sylvian reads ({titles}, MNE epochs, TSV and CSV tables)."
