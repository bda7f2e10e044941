"""Reading every stored file, and comparing it with its checksum."""

import os
from dataclasses import dataclass

from django.db import connection

from sylvian_platform.backups.archive import pieces
from sylvian_platform.backups.dumping import require_sound, snapshot
from sylvian_platform.backups.recording import record_at_first_sight
from sylvian_platform.backups.stored_files import (
    Digests,
    StoredFile,
    await_deletions,
    stored_files,
)

MISSING, CHANGED = "missing", "changed"


@dataclass(frozen=True)
class Findings:
    n_files: int
    damage: list[str]  # a line for each file
    notes: list[str]


def verify() -> Findings:
    require_sound(connection)
    notes = record_at_first_sight()
    files = _listed()
    faults = _faults(files)
    # A job may have deleted or restarted a file since it was listed, so look again.
    if faults:
        faults = _faults(_still_listed(list(faults)))
    if faults:
        faults = {file: faults[file] for file in _still_listed(list(faults)) if file in faults}
    return Findings(len(files), [describe(*each) for each in faults.items()], notes)


def describe(file: StoredFile, fault: str) -> str:
    return f"{fault}: {file.name}" + (f" (a link to {file.origin})" if file.origin else "")


def fault_from(error: OSError) -> str:
    is_gone = isinstance(error, FileNotFoundError | NotADirectoryError)
    return MISSING if is_gone else f"unreadable ({error.strerror})"


def _listed() -> list[StoredFile]:
    with snapshot(connection):
        return list(stored_files())


def _still_listed(files: list[StoredFile]) -> list[StoredFile]:
    await_deletions(files)
    paths = {file.path for file in files}
    return [file for file in _listed() if file.path in paths]


def _faults(files: list[StoredFile]) -> dict[StoredFile, str]:
    return {file: fault for file in files if (fault := _fault(file))}


def _fault(file: StoredFile) -> str:
    digests = Digests(of_blocks=bool(file.blocks))
    try:
        with file.path.open("rb") as stream:
            size = os.fstat(stream.fileno()).st_size
            if not file.fits(size):
                return CHANGED
            for piece in pieces(stream, (file.size or size) if file.sha256 or file.blocks else 0):
                digests.update(piece)
    except OSError as error:
        return fault_from(error)
    return "" if digests.match(file) else CHANGED
