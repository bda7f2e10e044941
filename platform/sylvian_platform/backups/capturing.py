"""Holding on to one moment of a running install, without making it wait.

Stored files never change, but jobs delete them. So each file of a snapshot gets a second name,
which keeps it for as long as copying takes. If one has gone first, a new snapshot is taken.
"""

import errno
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from django.db import connection

from sylvian.errors import InputError
from sylvian.locations import data_dir
from sylvian.version import __version__
from sylvian_platform import data_folder
from sylvian_platform.backups import archive, dumping
from sylvian_platform.backups.dump_file import write_dump
from sylvian_platform.backups.stored_files import (
    StoredFile,
    await_deletions,
    files_in,
    stored_files,
)
from sylvian_platform.models import Analysis, Step
from sylvian_platform.services.cache_cleanup import REVIEWED

_ROUNDS = 20
_NO_HARD_LINKS = (errno.EPERM, errno.EXDEV, errno.EMLINK, errno.ENOTSUP)


@dataclass
class Capture:
    files: dict[StoredFile, Path] = field(default_factory=dict)  # and where to read each
    missing: set[StoredFile] = field(default_factory=set)


def dump_path() -> Path:
    return _folder() / archive.DATABASE


@contextmanager
def captured() -> Iterator[tuple[archive.Header, Capture]]:
    """The rows are at `dump_path` meanwhile."""
    with _only_backup():
        try:
            yield _capture()
        finally:
            shutil.rmtree(_folder(), ignore_errors=True)


def drop_abandoned_capture() -> None:
    """The second names of a backup that was killed would keep deleted data on the disk."""
    if _folder().exists():
        with suppress(InputError), _only_backup():
            shutil.rmtree(_folder(), ignore_errors=True)


def _folder() -> Path:
    return data_dir() / "backup-in-progress"


@contextmanager
def _only_backup() -> Iterator[None]:
    try:
        with data_folder.locked("backup", wait=False):
            yield
    except BlockingIOError:
        raise InputError("Another backup is running. Try again when it has ended.") from None


def _capture() -> tuple[archive.Header, Capture]:
    migrations = dumping.applied_migrations(connection)
    models = dumping.models_after(migrations)
    missed: set[Path] = set()
    for _ in range(_ROUNDS):
        shutil.rmtree(_folder(), ignore_errors=True)
        _folder().mkdir(mode=0o700)
        with dumping.snapshot(connection):
            created, capture = datetime.now(UTC).isoformat(), _hold_files()
            # What two snapshots both name and lack was not deleted by a job, but is lost.
            if missed.issuperset(file.path for file in capture.missing):
                return archive.Header(
                    created=created,
                    sylvian=__version__,
                    data_format=data_folder.FORMAT_VERSION,
                    migrations=migrations,
                    database_bytes=write_dump(dumping.dump(connection, models), dump_path()),
                ), capture
        missed = {file.path for file in capture.missing}
        await_deletions(capture.missing)
    raise InputError(f"Files were being deleted at each of {_ROUNDS} tries. Try again later.")


def _hold_files() -> Capture:
    capture = Capture()
    for files in (stored_files(), _further_files()):
        for file in files:
            try:
                capture.files[file] = _hold(file, _folder() / str(len(capture.files)))
            except (FileNotFoundError, NotADirectoryError):
                capture.missing.add(file)
    return capture


def _hold(file: StoredFile, second_name: Path) -> Path:
    if file.origin:  # the link is all that is kept, and the database says where it points
        return file.path
    try:
        second_name.hardlink_to(file.path.resolve() if file.path.is_symlink() else file.path)
    except OSError as error:
        if error.errno not in _NO_HARD_LINKS:
            raise
        return file.path  # if it goes before it is copied, the backup fails and says so
    return second_name


def _further_files() -> Iterator[StoredFile]:
    """They have no recorded checksum. Review pages read two kinds of step from the cache."""
    notes = (data_dir() / name for name in archive.NOTES)
    yield from (StoredFile(path) for path in notes if path.exists())
    reviewed = Step.objects.filter(REVIEWED).order_by().values_list("analysis__study", "key")
    cached = [Analysis(study_id=study).cache.folder(key) for study, key in reviewed.distinct()]
    for folder in (data_dir() / "atlases", *cached):
        yield from (StoredFile(folder / path) for path in files_in(folder))
