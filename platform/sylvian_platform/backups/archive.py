"""The archive: a plain tar that is written in one pass. docs/administration.md describes it."""

import hashlib
import os
import tarfile
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from typing import BinaryIO

from pydantic import BaseModel, ValidationError

from sylvian.errors import InputError

FORMAT, VERSION = "sylvian-backup", 1
HEADER, DATABASE, MANIFEST, SEAL = "backup.json", "database.jsonl.gz", "manifest.json", "seal"
FILES = "data/"
NOTES = ("format-version", "secret-key", "identity")
_PIECE = 2**20
_END = bytes(2 * tarfile.BLOCKSIZE)
_LONGEST_HEADER = 2**20


class Format(BaseModel):
    """What the header of every version has."""

    format: str = FORMAT
    version: int = VERSION


class Header(Format):
    created: str
    sylvian: str
    data_format: int
    migrations: list[tuple[str, str]]
    database_bytes: int  # unpacked


class Manifest(BaseModel):
    sha256: dict[str, str] = {}  # by member
    damage: list[str] = []  # that the install already had
    send_again: list[int] = []  # ids of unfinished uploads


def pieces(stream: BinaryIO, size: int) -> Iterator[bytes]:
    """At most `size` bytes, and fewer if the file ends before."""
    while size and (piece := stream.read(min(size, _PIECE))):
        size -= len(piece)
        yield piece


class Writer:
    def __init__(self, stream: BinaryIO) -> None:
        self.manifest = Manifest()
        self._stream = stream
        self._seal = hashlib.sha256()  # of every byte that no checksum of the manifest covers
        self._time = int(time.time())

    def add(self, name: str, size: int, content: Iterable[bytes], mode: int = 0o600) -> None:
        """The caller, who has to hash the content anyway, enters it in the manifest."""
        self._start(name, size=size, mode=mode)
        for piece in content:
            self._stream.write(piece)
        self._frame(bytes(-size % tarfile.BLOCKSIZE))

    def add_text(self, name: str, text: str) -> None:
        content = text.encode()
        self.add(name, len(content), [content])
        self.manifest.sha256[name] = hashlib.sha256(content).hexdigest()

    def add_link(self, name: str, target: str, *, symbolic: bool) -> None:
        self._start(name, type=tarfile.SYMTYPE if symbolic else tarfile.LNKTYPE, linkname=target)

    def finish(self) -> None:
        manifest = self.manifest.model_dump_json(indent=1).encode()
        self._start(MANIFEST, size=len(manifest))
        self._frame(manifest + bytes(-len(manifest) % tarfile.BLOCKSIZE))
        self._start(SEAL, size=64)
        self._stream.write(_ending(self._seal.hexdigest()))

    def _start(self, name: str, **facts: object) -> None:
        member = tarfile.TarInfo(name)
        for key, value in {"mode": 0o600, "mtime": self._time, **facts}.items():
            setattr(member, key, value)
        self._frame(member.tobuf(tarfile.PAX_FORMAT, "utf-8"))

    def _frame(self, data: bytes) -> None:
        self._seal.update(data)
        self._stream.write(data)


class Reader:
    """Opening checks all but the contents of files, and reads none of those."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._name = stream, stream.name
        if (version := format_version(stream)) is None:
            raise InputError(f"{self._name} is not an archive that 'sylvian backup' wrote.")
        if version > VERSION:
            raise InputError(
                f"{self._name} has format {version}, but this Sylvian reads up to format "
                f"{VERSION}. Update Sylvian."
            )
        members = self._sealed_members()
        self.manifest = Manifest.model_validate_json(self._read(members[-2]))
        self.header = Header.model_validate_json(b"".join(self.content(members[0])))
        self.database, self.files = members[1], members[2:-2]
        earlier: dict[str, bool] = {}
        folders = {str(up) for member in self.files for up in PurePosixPath(member.name).parents}
        for member in self.files:
            if member.name in earlier or member.name in folders or not _belongs(member, earlier):
                raise InputError(
                    f"{self._name} holds {member.name!r}, which has no place among the files of "
                    "a data folder. It was not written by 'sylvian backup'."
                )
            earlier[member.name] = member.isreg()

    def content(self, member: tarfile.TarInfo) -> Iterator[bytes]:
        """Raises at the end if it is not what was written."""
        self._stream.seek(member.offset_data)
        digest = hashlib.sha256()
        for piece in pieces(self._stream, member.size):
            digest.update(piece)
            yield piece
        if digest.hexdigest() != self.manifest.sha256.get(member.name):
            raise self._damaged(f"{member.name} does not match its checksum")

    def _sealed_members(self) -> list[tarfile.TarInfo]:
        members: list[tarfile.TarInfo] = []
        self._stream.seek(0)
        with suppress(tarfile.TarError, ValueError), _tar(self._stream) as tar:
            members.extend(tar)
        if [member.name for member in members[-2:]] != [MANIFEST, SEAL] or len(members) < 4:
            raise self._damaged("it was cut short, or its list of files was altered")
        seal, start = hashlib.sha256(), 0
        for member in members[:-2]:
            seal.update(self._between(start, member.offset_data))
            start = member.offset_data + member.size
        seal.update(self._between(start, members[-1].offset_data))
        ending = _ending(seal.hexdigest())
        if self._stream.read(len(ending) + 1) != ending:
            raise self._damaged("it was cut short or altered")
        return members

    def _between(self, start: int, stop: int) -> bytes:
        self._stream.seek(start)
        return self._stream.read(stop - start)

    def _read(self, member: tarfile.TarInfo) -> bytes:
        return self._between(member.offset_data, member.offset_data + member.size)

    def _damaged(self, cause: str) -> InputError:
        return InputError(f"{self._name} is damaged: {cause}. Use another copy of the backup.")


def format_version(stream: BinaryIO) -> int | None:
    """None for a file that is no backup."""
    with suppress(tarfile.TarError, ValidationError), _tar(stream) as tar:
        first = tar.next()
        if first and first.name == HEADER and first.size < _LONGEST_HEADER:
            found = Format.model_validate_json(
                os.pread(stream.fileno(), first.size, first.offset_data)
            )
            return found.version if found.format == FORMAT else None
    return None


def _tar(stream: BinaryIO) -> tarfile.TarFile:
    return tarfile.open(fileobj=stream, mode="r:", encoding="utf-8")


def _ending(seal: str) -> bytes:
    return seal.encode().ljust(tarfile.BLOCKSIZE, b"\0") + _END


def _belongs(member: tarfile.TarInfo, earlier: dict[str, bool]) -> bool:
    parts = member.name.removeprefix(FILES).split("/")
    if not member.name.startswith(FILES) or {"", ".", ".."} & set(parts) or "\0" in member.name:
        return False
    if len(parts) == 1:
        return parts[0] in NOTES and member.isreg()
    if member.issym():
        return len(parts) > 4 and parts[0] == "studies" and parts[2] in ("recordings", "uploads")
    is_file = member.isreg() or (member.islnk() and earlier.get(member.linkname, False))
    return is_file and parts[0] in ("studies", "atlases")
