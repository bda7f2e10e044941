"""Adding up files. Symbolic links are neither followed nor counted."""

import os
import stat
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path


def children(folder: Path) -> list[Path]:
    """Nothing if it is absent, or is no folder."""
    try:
        return list(folder.iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return []


def files_under(paths: Iterable[Path]) -> Iterator[os.stat_result]:
    """Jobs move and delete files meanwhile, so whatever has gone is passed over."""
    waiting = [str(path) for path in paths]
    while waiting:
        path = waiting.pop()
        with suppress(FileNotFoundError, NotADirectoryError):
            status = os.lstat(path)
            if stat.S_ISREG(status.st_mode):
                yield status
            elif stat.S_ISDIR(status.st_mode):
                with os.scandir(path) as entries:
                    waiting += [entry.path for entry in entries]


def size_once(files: Iterable[os.stat_result], seen: set[tuple[int, int]]) -> int:
    """Leaves out the hard links to what is in `seen`, and adds to that."""
    size = 0
    for file in files:
        if (identity := (file.st_dev, file.st_ino)) not in seen:
            size += file.st_size
            if file.st_nlink > 1:
                seen.add(identity)
    return size


def size_freed(files: Iterable[os.stat_result]) -> int:
    """What deleting them gives back, which is nothing for a file with a link elsewhere."""
    links: Counter[tuple[int, int]] = Counter()
    size = 0
    for file in files:
        links[file.st_dev, file.st_ino] += 1
        if links[file.st_dev, file.st_ino] == file.st_nlink:
            size += file.st_size
    return size


def in_words(size: int) -> str:
    """In powers of ten, as quotas are given."""
    for unit, scale in (("TB", 10**12), ("GB", 10**9), ("MB", 10**6), ("kB", 10**3)):
        if size >= scale:
            return f"{size / scale:,.1f}".removesuffix(".0") + f" {unit}"
    return f"{size} B"
