"""Writing an archive of a running install."""

import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from django.db import connection

from sylvian.disk import is_disk_full, room_in, sync
from sylvian.errors import InputError, counted
from sylvian.locations import data_dir
from sylvian_platform import data_folder
from sylvian_platform.backups import archive, capturing
from sylvian_platform.backups.dumping import require_sound
from sylvian_platform.backups.recording import record_at_first_sight
from sylvian_platform.backups.stored_files import Digests, StoredFile
from sylvian_platform.backups.verifying import CHANGED, MISSING, Findings, describe, fault_from
from sylvian_platform.services.file_sizes import in_words, size_once

_DRAFT = ".partial"


def back_up(path: Path, *, allow_damage: bool = False) -> Findings:
    """An earlier backup at `path` is replaced once the new one is whole."""
    path = path.resolve()
    _require_free(path)
    # An earlier backup may have the only sound copy of what is damaged.
    allow_damage = allow_damage and not (path.exists() and path.stat().st_size)
    require_sound(connection)
    notes = record_at_first_sight()
    with capturing.captured() as (header, capture), _whole_file(path) as stream:
        writer = archive.Writer(stream)
        damage = writer.manifest.damage
        damage += sorted(describe(file, MISSING) for file in capture.missing)
        _require_none(damage, allow_damage)
        _require_room(path.parent, capture)
        writer.add_text(archive.HEADER, header.model_dump_json(indent=1))
        copier, dump = _Copier(writer), capturing.dump_path()
        with dump.open("rb") as rows:
            copier.copy(archive.DATABASE, StoredFile(dump), rows)
        for file, source in capture.files.items():
            if (fault := copier.add(file, source)) and file.arriving:
                writer.manifest.send_again.append(file.arriving)
                notes.append(f"The unfinished upload {file.name} will have to be sent again.")
            elif fault:
                damage.append(describe(file, fault))
        _require_none(damage, allow_damage)
        writer.finish()
    if not damage:
        data_folder.write_note("last-backup", header.created)
    if links := sum(bool(file.origin) for file in capture.files):
        notes.append(
            f"NOT in the archive: {counted(links, 'file')} imported in place. It holds only the "
            "links, so back up the server's import folders too."
        )
    return Findings(len(capture.files), damage, notes)


class _Copier:
    """Versions of a recording share their files, which are stored once."""

    def __init__(self, writer: archive.Writer) -> None:
        self._writer = writer
        self._copied: dict[tuple[int, int], tuple[str, Digests]] = {}

    def add(self, file: StoredFile, source: Path) -> str:
        """Returns what is wrong with the file, if anything."""
        name = archive.FILES + file.name
        if file.origin:
            self._writer.add_link(name, file.origin, symbolic=True)
            return ""
        try:
            stream = source.open("rb")
        except OSError as error:
            return fault_from(error)
        with stream:
            status = os.fstat(stream.fileno())
            identity = status.st_dev, status.st_ino
            if identity in self._copied and not file.blocks and not file.arriving:
                first, digests = self._copied[identity]
                self._writer.add_link(name, first, symbolic=False)
            else:
                digests = self.copy(name, file, stream)
                if source != file.path and not file.arriving:  # or the inode could be reused
                    self._copied[identity] = name, digests
            is_whole = file.fits(os.fstat(stream.fileno()).st_size)
        return "" if is_whole and digests.match(file) else CHANGED

    def copy(self, name: str, file: StoredFile, stream: BinaryIO) -> Digests:
        status, digests = os.fstat(stream.fileno()), Digests(of_blocks=bool(file.blocks))
        size = (file.size or 0) if file.arriving else status.st_size

        def content() -> Iterator[bytes]:
            left = size
            try:
                for piece in archive.pieces(stream, size):
                    left -= len(piece)
                    digests.update(piece)
                    yield piece
            except OSError as error:
                raise InputError(f"{file.name} cannot be read: {error.strerror}.") from None
            while left:  # an upload has started again, and its header is already written
                piece = bytes(min(left, 2**20))
                left -= len(piece)
                digests.update(piece)
                yield piece

        # An import may have made an upload read-only since the snapshot.
        mode = stat.S_IMODE(status.st_mode) | (stat.S_IWUSR if file.arriving else 0)
        self._writer.add(name, size, content(), mode)
        self._writer.manifest.sha256[name] = digests.sha256
        return digests


def _require_free(path: Path) -> None:
    if path.is_relative_to(data_dir().resolve()):
        raise InputError(f"{path} is inside the data folder, and would be lost with it.")
    if not path.parent.is_dir():
        raise InputError(f"There is no folder {path.parent} to write the backup to.")
    if path.exists() and not (path.is_file() and _may_be_replaced(path)):
        raise InputError(f"{path} exists, and is not an earlier backup. Name a new file.")


def _may_be_replaced(path: Path) -> bool:
    with path.open("rb") as stream:
        return not path.stat().st_size or archive.format_version(stream) is not None


def _require_room(folder: Path, capture: capturing.Capture) -> None:
    own = [source for file, source in capture.files.items() if not file.origin]
    needed = size_once((path.stat() for path in (*own, capturing.dump_path())), set())
    if needed > (room := room_in(folder)):
        raise InputError(
            f"The backup needs {in_words(needed)}, but {folder} has room for {in_words(room)}."
        )


def _require_none(damage: list[str], allowed: bool) -> None:
    if damage and not allowed:
        raise InputError(
            "No backup was written, because stored files are damaged:\n"
            + "".join(f"  {line}\n" for line in damage)
            + "Put them back from an earlier backup or, to save all else, give --allow-damage "
            "and a new file name."
        )


@contextmanager
def _whole_file(path: Path) -> Iterator[BinaryIO]:
    prefix = f".{path.name}."
    for left in path.parent.iterdir():  # by a backup that was killed
        if left.name.startswith(prefix) and left.name[len(prefix) + 8 :] == _DRAFT:
            left.unlink(missing_ok=True)
    descriptor, draft = tempfile.mkstemp(_DRAFT, prefix, path.parent)
    try:
        with os.fdopen(descriptor, "wb") as stream:
            yield stream
            stream.flush()
            os.fsync(descriptor)
        Path(draft).replace(path)
        sync(path.parent)
    except OSError as error:
        if is_disk_full(error):
            raise InputError(f"The disk of {path} is full, so no backup was written.") from None
        raise
    finally:
        Path(draft).unlink(missing_ok=True)
