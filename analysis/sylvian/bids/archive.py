"""A dataset as one zip file."""

import shutil
import zipfile
from collections.abc import Callable
from pathlib import Path

_NO_TIME = (1980, 1, 1, 0, 0, 0)  # the earliest that a zip file can hold


def move_into_zip(root: Path, archive: Path, progress: Callable[[float], None]) -> None:
    """Each file is deleted once it is inside, so the disk never holds the dataset twice.

    Nothing is compressed: signals would shrink little, and slowly.
    """
    files = sorted(path for path in root.rglob("*") if path.is_file())
    total, done = sum(path.stat().st_size for path in files), 0
    with zipfile.ZipFile(archive, "x") as bundle:
        for path in files:
            member = zipfile.ZipInfo(path.relative_to(root).as_posix(), _NO_TIME)
            member.file_size = path.stat().st_size  # which turns on zip64 where it is needed
            member.external_attr = 0o100644 << 16
            with path.open("rb") as source, bundle.open(member, "w") as target:
                shutil.copyfileobj(source, target, 2**22)
            path.unlink()
            done += member.file_size
            progress(done / total)
