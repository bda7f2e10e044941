"""How much may still be written to a disk, and making sure that it was."""

import errno
import os
import shutil
from pathlib import Path

RESERVE_BYTES = 200 * 10**6  # so that a database on the same disk can always write
DISK_FULL = "The disk is full. Free some space, then try again."

# HDF5, SQLite, PostgreSQL and `shutil.copytree` pass on the words, and not the number.
_SAYS_FULL = ("No space left on device", "Disk quota exceeded", "disk is full")
_NEXT_TO_NOTHING = 10**6


def room_in(folder: Path) -> int:
    return max(shutil.disk_usage(folder).free - RESERVE_BYTES, 0)


def is_disk_full(error: BaseException) -> bool:
    if isinstance(error, OSError) and error.errno:
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    return any(words in str(error) for words in _SAYS_FULL)


def has_run_out(folder: Path) -> bool:
    """For failures that do not say why: NumPy's short writes, or SIGBUS in a mapped file."""
    return shutil.disk_usage(folder).free < _NEXT_TO_NOTHING


def sync(*paths: Path) -> None:
    """Make a file's contents, or a folder's list of names, outlast a power cut."""
    for path in paths:
        try:
            descriptor = os.open(path, os.O_RDONLY)
        except PermissionError:  # a folder that may be entered but not listed, or any on Windows
            continue
        try:
            os.fsync(descriptor)
        except OSError as error:
            # Some network disks cannot sync a folder, nor Windows a file that is open to read.
            if error.errno not in (errno.EINVAL, errno.EBADF):
                raise
        finally:
            os.close(descriptor)


def sync_tree(top: Path) -> None:
    """Call it before renaming `top` into place, or its name could outlast its contents."""
    sync(*(path for path in top.rglob("*") if not path.is_symlink()), top)
