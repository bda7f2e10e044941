"""The layout of the data folder, and its first use."""

import fcntl
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sylvian.disk import sync
from sylvian.errors import InputError
from sylvian.locations import data_dir
from sylvian_platform.backups.marks import require_usable
from sylvian_platform.waiting import NotUpYet

FORMAT_VERSION = 1


def study_folder(study_id: int) -> Path:
    return data_dir() / "studies" / str(study_id)


def has_data() -> bool:
    """Whether `prepare` has been here."""
    return (data_dir() / "format-version").is_file()


def prepare() -> None:
    """Create the folder and its secret key if they are new, and refuse a format we do not know."""
    require_usable()
    try:
        data_dir().mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"The data folder {data_dir()} cannot be made: {error.strerror}. "
            "Check SYLVIAN_DATA_DIR."
        ) from None
    with locked("setup"):
        if not read_note("format-version"):
            write_note("format-version", str(FORMAT_VERSION))
        _require_known_format()
        if not read_note("secret-key"):
            write_note("secret-key", secrets.token_urlsafe(48))


def require_prepared() -> None:
    """For those who join a server. They create nothing: the folder may just be unmounted."""
    require_usable()
    if not read_note("secret-key"):
        raise NotUpYet(
            "data folder",
            f"{data_dir()} is not a server's data folder. Mount the server's folder and name it in "
            "SYLVIAN_DATA_DIR, or start 'sylvian serve' first.",
        )
    _require_known_format()


def _require_known_format() -> None:
    if (version := read_note("format-version")) != str(FORMAT_VERSION):
        raise InputError(
            f"The data folder {data_dir()} has format {version}, but this Sylvian reads "
            f"format {FORMAT_VERSION}. Update Sylvian, or set SYLVIAN_DATA_DIR to another."
        )


def read_note(name: str) -> str:
    """The text of a one-line file in the data folder, or nothing if it is absent."""
    try:
        return (data_dir() / name).read_text(encoding="utf-8").strip()
    except (FileNotFoundError, NotADirectoryError):
        return ""


def write_note(name: str, text: str) -> None:
    """Write a one-line file, whole or not at all, that only its owner can read."""
    draft = data_dir() / f".{name}.{os.getpid()}"
    draft.touch(mode=0o600)
    draft.write_text(text + "\n", encoding="utf-8")
    sync(draft)  # a key that a power cut emptied would be made anew
    draft.replace(data_dir() / name)
    sync(data_dir())


@contextmanager
def locked(name: str, *, wait: bool = True) -> Iterator[None]:
    """Hold a lock that ends with its process. Without `wait`, raises `BlockingIOError`."""
    (data_dir() / "locks").mkdir(exist_ok=True)
    with (data_dir() / "locks" / name).open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX if wait else fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
