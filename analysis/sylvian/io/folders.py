"""Find the files of a path on disk: all in a folder, or one file and its companions."""

import os
from pathlib import Path

from sylvian.errors import InputError
from sylvian.io import names
from sylvian.io.formats import FORMATS, TABLE
from sylvian.io.grouping import TABLE_SUFFIXES, FileGroup, Grouping, group_files

MAX_FILES = 100_000


def find_groups(path: Path) -> tuple[Path, Grouping]:
    """The groups in a folder, or that of one file, and the folder that their paths start from."""
    path = Path(os.path.abspath(path))  # noqa: PTH100 (resolving would leave an annexed dataset)
    if dataset := _dataset_at(path):
        return _find_dataset(dataset)
    if path.is_dir():
        return path, group_files(_walk(path))
    if not path.is_file():
        raise InputError(f"{path} does not exist, or is not a file or folder.")
    if names.suffix(path.name) in TABLE_SUFFIXES:
        table = FileGroup(format=TABLE, files={path.name: "main"})
        return path.parent, Grouping(groups=[table], unused={})

    root, beside = _surroundings(path)
    main = path.relative_to(root).as_posix()
    grouping = group_files(beside, wanted=main)
    for group in grouping.groups:
        if group.main == main:
            return root, Grouping(groups=[group], unused={})
    for group in grouping.groups:
        if main in group.files:
            owner = names.file_name(group.main)
            raise InputError(f"{path.name} belongs to {owner}. Give that file instead.")
    if main not in grouping.refused and names.suffix(main) in FORMATS["fif"].suffixes:
        labels = names.entities(main)  # named as something else, but the contents decide
        group = FileGroup(format="fif", files={main: "main"}, subject=labels.get("sub"))
        return root, Grouping(groups=[group], unused={})
    raise InputError(f"{path.name}: {grouping.unused[main]}")


def _dataset_at(path: Path) -> Path | None:
    """The CTF .ds folder that `path` is, or that it lies in."""
    if any(names.suffix(path.name) in e.suffixes for name, e in FORMATS.items() if name != "ctf"):
        return None  # a converted copy
    inner = path / "_" if path.is_dir() else path
    dataset = names.dataset_of(inner.as_posix())
    if dataset and path.exists() and any(Path(dataset).glob("*.[mMrR][eE][gGsS]4")):
        return Path(dataset)
    return None


def _find_dataset(dataset: Path) -> tuple[Path, Grouping]:
    root, beside = _surroundings(dataset)
    home = dataset.relative_to(root).as_posix()
    inside = [f"{home}/{path}" for path in _walk(dataset)]
    grouping = group_files(beside + inside)
    for group in grouping.groups:
        if group.format == "ctf" and names.dataset_of(group.main) == home:
            return root, Grouping(groups=[group], unused={})
    cause = next(path for path in (*grouping.refused, *grouping.unused) if path in inside)
    raise InputError(f"{dataset.name}: {grouping.unused[cause]}")


def _surroundings(path: Path) -> tuple[Path, list[str]]:
    """A folder, and the files below it that may go with a recording or compete with it."""
    levels = [path.parent]
    if names.in_bids_layout(path.as_posix()):
        levels = list(path.parents[: 4 if path.parents[1].name.startswith("ses-") else 3])
    found = [file for level in levels for file in level.iterdir()]
    found += path.parent.glob("*.[dD][sS]/*4")  # their .meg4 and .res4
    return levels[-1], [file.relative_to(levels[-1]).as_posix() for file in found if file.is_file()]


def _walk(folder: Path) -> list[str]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename} cannot be listed: {error.strerror}.")

    paths: list[str] = []
    for place, subfolders, files in os.walk(folder, onerror=refuse, followlinks=True):
        here = Path(place)
        above = {parent.resolve() for parent in (here, *here.parents)}
        subfolders[:] = [
            name
            for name in subfolders
            if not name.startswith(".") and (here / name).resolve() not in above
        ]
        paths += [(here / name).relative_to(folder).as_posix() for name in files]
        if len(paths) > MAX_FILES:
            raise InputError(
                f"{folder} holds over {MAX_FILES:,} files. Give the data's own folder."
            )
    return paths
