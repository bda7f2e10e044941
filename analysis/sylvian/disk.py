"""How much may still be written to a disk."""

import errno
import shutil
from pathlib import Path

RESERVE_BYTES = 200 * 10**6  # so that a database on the same disk can always write


def room_in(folder: Path) -> int:
    return max(shutil.disk_usage(folder).free - RESERVE_BYTES, 0)


def is_disk_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
