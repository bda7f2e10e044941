"""What a file's name and place say about it. Paths are relative, with forward slashes."""

import re
from collections.abc import Iterable
from itertools import takewhile

EMPTY_ROOM = "emptyroom"  # the subject of empty-room runs that name no real one
DATATYPE_FOLDERS = ("meg", "eeg", "ieeg")
ENTITY = re.compile(r"(?<![^\W_])(sub|ses|task|run)-([^\W_]+(?:[-+][^\W_]+)*)", re.IGNORECASE)
_ENDING = re.compile(r"[-_](?:raw|epo)(?:-\d+)?$", re.IGNORECASE)
_NEXT_ENTITY = re.compile(r"-(?=(?:ses|task|run)-)", re.IGNORECASE)


def file_name(path: str) -> str:
    return path.rpartition("/")[2]


def dataset_of(path: str) -> str | None:
    """The CTF .ds folder that a file lies in. It stands for the file wherever names matter."""
    if ".ds/" not in path.lower():
        return None
    found = None
    while suffix(path := path.rpartition("/")[0]) == ".ds":
        found = path
    return found


def folders(path: str) -> tuple[str, ...]:
    """Those above the file, or above its .ds folder."""
    return tuple((dataset_of(path) or path).split("/")[:-1])


def shared_depth(paths: Iterable[str]) -> int:
    """How many folders, from the top, hold all of the paths."""
    levels = zip(*map(folders, paths), strict=False)
    return len(list(takewhile(lambda level: len(set(level)) == 1, levels)))


def space(name: str) -> str:
    """The `space-` that pairs an electrodes table with its coordinate system, if any."""
    return "".join(re.findall(r"space-[^_]+", name))


def suffix(path: str) -> str:
    """The extension in lower case. That of `a.fif.gz` is `.fif.gz`."""
    found = re.search(r"(?<=.)\.[^.]+(?:\.gz)?$", file_name(path).lower())
    return found.group() if found else ""


def stem(path: str) -> str:
    """The name without its extension. Inside a .ds folder, that of the folder."""
    name = file_name(dataset_of(path) or path)
    return name[: len(name) - len(suffix(name))]


def plain_stem(path: str) -> str:
    """The stem without the `_raw` or `-epo` that MNE asks for."""
    return _NEXT_ENTITY.sub("_", _ENDING.sub("", stem(path)))


def is_at_or_above(path: str, other: str) -> bool:
    """Whether `path` lies in the folder of `other`, or in one that contains it."""
    return folders(other)[: len(folders(path))] == folders(path)


def in_bids_layout(path: str) -> bool:
    above = folders(path)
    return len(above) > 1 and above[-1] in DATATYPE_FOLDERS and above[-2][:4] in ("sub-", "ses-")


def entities(path: str) -> dict[str, str]:
    """The `sub`, `ses`, `task` and `run` labels. Folders fill in what the name leaves out."""
    found: dict[str, str] = {}
    for folder in folders(path):
        if ENTITY.match(folder):
            found |= entities_in(folder)
    return found | entities_in(plain_stem(path))


def entities_in(text: str) -> dict[str, str]:
    found = {key.lower(): label for key, label in ENTITY.findall(text)}
    if "sub" in found:
        found["sub"] = _subject_label(found["sub"])
    return found


def same_label(key: str, first: str, second: str | None) -> bool:
    if key == "run" and second is not None:  # an index, so run-1 is run-01
        return first.lstrip("0") == second.lstrip("0")
    return first == second


def _subject_label(text: str) -> str:
    """Keep the subjects of `sub-P-01` and `sub-P-02` apart, but see 01 in `sub-01-covert`."""
    label, *rest = text.split("-")
    for part in rest:
        if not part.isdigit() and has_digit(label):
            break
        label += f"-{part}"
    return label


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
