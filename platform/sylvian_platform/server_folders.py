"""The folders on the server that an administrator has opened for import in place.

A place is a folder's name and a path below it, such as "meg/2024/covert". Users see only places.
Every path is resolved before it is trusted, so no link leads out of a named folder.
"""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from django.core.exceptions import PermissionDenied

from sylvian.engine.plan import natural_order
from sylvian.errors import InputError
from sylvian.io.import_limits import MAX_FILES, path_fault, size_fault
from sylvian.locations import data_dir
from sylvian_platform.models import User

SETTING = "SYLVIAN_IMPORT_FOLDERS"
OUTSIDE = "It leads outside the folders that may be imported, so it is not read."
_NAME = r"\w[\w .-]*"


@dataclass(frozen=True)
class Entry:
    name: str
    origin: Path | None = None  # resolved; None if it cannot be read
    size: int = 0
    is_folder: bool = False
    fault: str = ""


@dataclass
class Listing:
    folders: list[str] = field(default_factory=list)
    files: dict[str, int] = field(default_factory=dict)  # name -> size
    n_left_out: int = 0  # what leads elsewhere, or cannot be read


def named_folders() -> dict[str, Path]:
    folders: dict[str, Path] = {}
    for item in re.split(rf"[,:;\n]\s*(?={_NAME}=)", os.environ.get(SETTING, "").strip(" ,\n")):
        if not item:
            continue
        found = re.fullmatch(rf"({_NAME}?)\s*=\s*(/[^\n]*?)\s*", item)
        if not found or found[1] in folders:
            raise InputError(
                f"{SETTING} must give each folder a name of its own and an absolute path, such "
                "as meg=/data/meg,eeg=/data/eeg."
            )
        folders[found[1]] = Path(os.path.realpath(found[2]))
    return folders


def require_trust(user: User) -> None:
    """Any account can own a study, so a role in one is not enough to read these folders."""
    if not user.is_vouched_for:
        raise PermissionDenied(
            "Your account may not use the server's folders. Whoever runs the server can allow it "
            f"with 'sylvian user add {user.email} --vouch'."
        )


def may_read(origin: Path) -> bool:
    """Whether a file that was found earlier is still where imports are allowed."""
    real, own = Path(os.path.realpath(origin)), data_dir().resolve()
    return real == origin and any(_within(real, root, own) for root in named_folders().values())


def is_swapped(origin: Path) -> bool:
    """Whether an imported file has since become something other than a file, or a link out."""
    real = Path(os.path.realpath(origin))
    is_special = os.path.exists(real) and not real.is_file()  # noqa: PTH110 (it never raises)
    return is_special or (real != origin and not may_read(real))


def locate(place: str) -> tuple[Path, Path]:
    """The named folder and the place in it, both resolved."""
    name, _, below = place.partition("/")
    root = named_folders().get(name)
    if root and not path_fault(place):
        folder = Path(os.path.realpath(root / below))
        with suppress(OSError):
            if _within(folder, root, data_dir().resolve()) and folder.is_dir():
                return root, folder
    # One text for all, so that it tells nothing of what lies outside.
    raise InputError(
        f"{place[:200]!r} is not a folder that can be imported. It may have moved, or its disk "
        "may not be mounted."
    )


def listing(place: str) -> Listing:
    """What a place holds, without hidden files. No place holds the named folders themselves."""
    if not place:
        return Listing(folders=list(named_folders()))
    found = Listing()
    try:
        entries = [each for each in _entries(*locate(place)) if not each.name.startswith(".")]
    except OSError as error:
        raise InputError(f"{place} cannot be listed: {error.strerror}.") from None
    for entry in sorted(entries, key=lambda each: natural_order(each.name)):
        if entry.fault:
            found.n_left_out += 1
        elif entry.is_folder:
            found.folders.append(entry.name)
        else:
            found.files[entry.name] = entry.size
    return found


def walk(place: str) -> dict[str, Entry]:
    """Every file under a place, and all that cannot be read there, by its path in an import."""
    root, top = locate(place)
    found: dict[str, Entry] = {}
    # The whole place leads each path: a folder above the chosen one may name the subject.
    waiting: list[tuple[str, tuple[Path, ...]]] = [(place, (top,))]
    n_folders = 0
    while waiting:
        path, trail = waiting.pop()
        try:
            entries = list(_entries(root, trail[-1]))
        except OSError as error:
            found[path] = Entry(path, fault=f"The folder cannot be listed: {error.strerror}.")
            continue
        for entry in entries:
            below = f"{path}/{entry.name}"
            if fault := entry.fault or path_fault(below):
                found[below] = Entry(entry.name, fault=fault)
            elif not entry.is_folder:
                found[below] = entry
            elif entry.origin and not entry.name.startswith("."):
                is_loop = any(passed.is_relative_to(entry.origin) for passed in trail)
                waiting += [] if is_loop else [(below, (*trail, entry.origin))]
        if max(len(found), n_folders := n_folders + 1) > MAX_FILES:
            raise InputError(f"{place} holds over {MAX_FILES:,} files. Import it in parts.")
    return dict(sorted(found.items()))


def _entries(root: Path, folder: Path) -> Iterator[Entry]:
    """Those of a resolved folder. Sylvian's own data folder is passed over."""
    own = data_dir().resolve()
    with os.scandir(folder) as found:
        for each in found:
            origin = Path(os.path.realpath(each) if each.is_symlink() else each.path)
            if not each.is_symlink() and origin == own:
                continue
            if each.is_symlink() and not _within(origin, root, own):
                yield Entry(each.name, fault=OUTSIDE)
            else:
                yield _entry(each.name, origin)


def _entry(name: str, origin: Path) -> Entry:
    try:
        status = origin.stat()
    except OSError as error:
        return Entry(name, fault=f"It cannot be opened: {error.strerror}.")
    if path_fault(name) or re.search(r"[\ud800-\udfff]", str(origin)):
        return Entry(name, fault="Its name has a backslash, or is not UTF-8. Rename it.")
    if stat.S_ISDIR(status.st_mode):
        return Entry(name, origin, is_folder=True)
    if not stat.S_ISREG(status.st_mode):
        return Entry(name, fault="It is neither a file nor a folder.")
    return Entry(name, origin, status.st_size, fault=size_fault(name, status.st_size))


def _within(real: Path, root: Path, own: Path) -> bool:
    return real.is_relative_to(root) and not real.is_relative_to(own)
