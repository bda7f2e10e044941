"""How much one upload, zip or server folder may hold, and what its files may be called."""

import re
from collections.abc import Collection

MAX_FILES = 50_000  # those in its zips included
MAX_FILE_BYTES = 200 * 10**9
MAX_UNPACKED_BYTES = 1000 * 10**9
MAX_PATH_BYTES = 1000
_MAX_NAME_BYTES = 255


def path_fault(path: str) -> str:
    """Why a path cannot be given to a file inside a folder, or nothing if it can."""
    parts = path.split("/")
    if re.search(r"[\\\x00\ud800-\udfff]", path) or {"", ".", ".."} & set(parts):
        return (
            f"{path[:200]!r} cannot be used as a path. Give a relative path with forward "
            "slashes, such as sub-01/meg/run1.fif."
        )
    if len(path.encode()) > MAX_PATH_BYTES or any(len(p.encode()) > _MAX_NAME_BYTES for p in parts):
        return f"The path {path[:200]!r} is too long. Shorten it."
    return ""


def size_fault(path: str, size: int) -> str:
    if size <= MAX_FILE_BYTES:
        return ""
    return (
        f"{path} has {gigabytes(size)}, but an import has room for files of up to "
        f"{gigabytes(MAX_FILE_BYTES)}. Split it."
    )


def printable_path(path: str) -> str:
    """For naming a file whose path has a fault."""
    return "".join(char if char.isprintable() else "?" for char in path[:MAX_PATH_BYTES])


def folders_of(paths: Collection[str]) -> set[str]:
    """Every folder that the paths lead through. No file can have one of these paths."""
    found: set[str] = set()
    for path in paths:
        while (path := path.rpartition("/")[0]) and path not in found:
            found.add(path)
    return found


def gigabytes(size: int) -> str:
    return f"{-(-size // 10**9):,} GB"
