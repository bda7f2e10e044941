"""Making an install from an archive. Django must be loaded, and nothing prepared or migrated."""

import fcntl
import os
import shutil
import tarfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.conf import settings
from django.db import connection

from sylvian.disk import room_in, sync
from sylvian.errors import InputError, counted, list_names
from sylvian.locations import data_dir
from sylvian_platform import data_folder
from sylvian_platform.backups import archive, dumping, loading
from sylvian_platform.backups.dump_file import read_dump
from sylvian_platform.backups.marks import RESTORING
from sylvian_platform.backups.resuming import resume
from sylvian_platform.backups.verifying import Findings
from sylvian_platform.services.file_sizes import in_words

_OF_THE_DISK = "lost+found"  # the folder may be a volume of its own
_DATABASE_GROWTH = 3  # its indexes, and its log while it is filled


def restore(path: Path) -> Findings:
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    with path.open("rb") as stream:
        reader = archive.Reader(stream)
        header = reader.header
        if header.data_format > data_folder.FORMAT_VERSION:
            raise InputError(f"{path} is from a newer Sylvian ({header.sylvian}). Update first.")
        dumping.models_after(header.migrations)
        with _empty_folder() as folder, loading.whole_or_not_at_all():
            _require_room(reader, folder)
            dump = folder / archive.DATABASE
            _write(reader, reader.database, dump)
            _extract(reader)
            settings.SECRET_KEY = data_folder.read_note("secret-key") or settings.SECRET_KEY
            notes = loading.load(header.migrations, read_dump(dump))
            resume(reader.manifest.send_again)
            dump.unlink()
    links = [member.linkname for member in reader.files if member.issym()]
    if absent := [target for target in links if not Path(target).exists()]:
        notes.append(
            f"The archive holds only links to files that were imported in place. This machine "
            f"lacks {counted(len(absent), 'such file')}: {list_names(absent, 3)}."
        )
    return Findings(len(reader.files), reader.manifest.damage, notes)


@contextmanager
def _empty_folder() -> Iterator[Path]:
    """Marked as unfinished meanwhile, and left as it was found if anything fails."""
    folder = data_dir()
    mark, is_new = folder / RESTORING, not folder.exists()
    if not is_new and not mark.exists() and (held := _contents(folder)):
        raise InputError(
            f"The data folder {folder} is not empty: it has {list_names(held, 3)}. Nothing is "
            "ever written over existing data, so set SYLVIAN_DATA_DIR to a new folder."
        )
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with mark.open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"Another restore into {folder} is running.") from None
        _clear(folder)  # what an interrupted restore left, on which nothing could start
        try:
            yield folder
        except BaseException:
            connection.close()
            _clear(folder)
            mark.unlink()
            if is_new:
                folder.rmdir()
            raise
        mark.unlink()
        sync(folder)


def _contents(folder: Path) -> list[str]:
    return sorted({each.name for each in folder.iterdir()} - {_OF_THE_DISK, RESTORING})


def _clear(folder: Path) -> None:
    for path in (folder / name for name in _contents(folder)):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()


def _require_room(reader: archive.Reader, folder: Path) -> None:
    needed = sum(member.size for member in (reader.database, *reader.files))
    if connection.vendor == "sqlite":
        needed += _DATABASE_GROWTH * reader.header.database_bytes
    if needed > (room := room_in(folder)):
        raise InputError(
            f"The restore needs {in_words(needed)}, but {folder} has room for {in_words(room)}."
        )


def _extract(reader: archive.Reader) -> None:
    parents = {parent for member in reader.files for parent in _place(member.name).parents}
    folders = sorted(each for each in parents if each.is_relative_to(data_dir()))
    for folder in folders:
        folder.mkdir(exist_ok=True)
    for member in reader.files:
        place = _place(member.name)
        if member.issym():
            place.symlink_to(member.linkname)
        elif member.islnk():
            _link_or_copy(_place(member.linkname), place)
        else:
            _write(reader, member, place)
    sync(*folders)


def _place(name: str) -> Path:
    return data_dir() / name.removeprefix(archive.FILES)


def _link_or_copy(first: Path, place: Path) -> None:
    with suppress(OSError):
        place.hardlink_to(first)
        return
    with first.open("rb") as source, place.open("xb") as copy:
        shutil.copyfileobj(source, copy)


def _write(reader: archive.Reader, member: tarfile.TarInfo, place: Path) -> None:
    with place.open("xb") as file:
        os.fchmod(file.fileno(), member.mode & 0o666)
        file.writelines(reader.content(member))
        file.flush()
        os.fsync(file.fileno())
