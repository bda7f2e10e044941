"""Labels that BIDS allows and that give nobody away. Two that differ never become one."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from itertools import count

from sylvian.io.names import EMPTY_ROOM

NO_TASK = "unknown"
_LONGEST = 40  # so that a file name stays under 255 bytes

# Two letters may be initials, and more than four digits a date or a hospital's number.
_CODE = re.compile(
    r"(?:[a-z]|sub|subj|subject|pat|patient|participant|pilot|ctl|ctrl|control|hc|pp|vp|id|meg|eeg)?"
    r"[-_]?\d{1,4}[a-z]?",
    re.IGNORECASE,
)
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_MAYBE_DATE = re.compile(
    rf"(?:\d[\W_]*){{4}}|\d[\W_]*(?:{_MONTH})|(?:{_MONTH})\D*\d", re.IGNORECASE
)
_DATE_IN_TASK = re.compile(r"(?:\d[\W_]*){6,}")


def are_codes(subjects: Iterable[str]) -> bool:
    """Whether none of these labels can be a name, initials, a date or a hospital's number."""
    return all(_CODE.fullmatch(label) for label in subjects)


def numbered_subjects(checksums: Mapping[str, str]) -> dict[str, str]:
    """Shuffled by a checksum of each one's files, since the alphabet would hint at names."""
    order = sorted(checksums, key=lambda s: hashlib.sha256((s + checksums[s]).encode()).digest())
    width = max(2, len(str(len(order))))
    return {label: f"{number:0{width}d}" for number, label in enumerate(order, 1)}


def subject_labels(subjects: Iterable[str]) -> dict[str, str]:
    return _distinct(subjects, lambda label: _alphanumeric(label) or "subject", [EMPTY_ROOM])


def task_labels(tasks: Iterable[str]) -> dict[str, str]:
    """The empty text stands for no task."""
    return _distinct(tasks, lambda task: _alphanumeric(_DATE_IN_TASK.sub("", task)) or NO_TASK)


def session_labels(sessions: Iterable[str]) -> dict[str, str]:
    """Of one subject. One that may be a date is numbered, as is a missing one among others."""
    own = sorted(set(sessions))
    if own == [""]:
        return {"": ""}
    named = [label for label in own if _alphanumeric(label) and not _MAYBE_DATE.search(label)]
    labels = _distinct(named, _alphanumeric)
    free = _free_numbers(labels.values())
    return labels | {label: f"{next(free):02d}" for label in own if label not in labels}


def run_labels(runs: Sequence[str]) -> list[str]:
    """For recordings whose other labels are the same. A run is a number, and none repeats."""
    if list(runs) == [""]:
        return [""]
    kept: dict[int, int] = {}  # number -> the first recording that has it
    for place, run in enumerate(runs):
        if re.fullmatch(r"0{0,3}\d{1,3}", run, re.ASCII):
            kept.setdefault(int(run), place)
    free = _free_numbers(map(str, kept))
    return [run if at in kept.values() else f"{next(free):02d}" for at, run in enumerate(runs)]


def empty_room_session(number: int) -> str:
    """BIDS names it by its date. These count days from 1900, the year for dates that are hidden."""
    return (date(1900, 1, 1) + timedelta(days=number)).strftime("%Y%m%d")


def _alphanumeric(label: str) -> str:
    return re.sub("[^a-zA-Z0-9]", "", unicodedata.normalize("NFKD", label))[:_LONGEST]


def _distinct(
    labels: Iterable[str], rewrite: Callable[[str], str], reserved: Iterable[str] = ()
) -> dict[str, str]:
    """Those that need no change go first. Letter case counts for nothing, as on many disks."""
    taken, found = set(reserved), {}
    for label in sorted(set(labels), key=lambda label: (rewrite(label) != label, label)):
        spellings = (rewrite(label) + (f"x{number}" if number > 1 else "") for number in count(1))
        found[label] = next(each for each in spellings if each.lower() not in taken)
        taken.add(found[label].lower())
    return found


def _free_numbers(taken: Iterable[str]) -> Iterator[int]:
    numbers = {int(label) for label in taken if label.isdecimal()}
    return (number for number in count(1) if number not in numbers)
