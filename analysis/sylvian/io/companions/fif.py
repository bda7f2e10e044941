"""The parts of a split FIF file, and FIF files that are named as something else."""

import re
from collections.abc import Sequence

from sylvian.io import names
from sylvian.io.companions import Matches

_OTHER_CONTENTS = {
    "annot": "annotations",
    "ave": "an average",
    "bem": "a head model",
    "bem-sol": "a head model",
    "cov": "a covariance",
    "crosstalk_meg": "a cross-talk correction",
    "eve": "an event list",
    "fiducials": "fiducials",
    "fwd": "a forward model",
    "head": "a head surface",
    "ica": "an ICA solution",
    "inv": "an inverse operator",
    "proj": "projectors",
    "src": "a source space",
    "trans": "a coordinate transform",
}
_OTHER_ENDING = re.compile(rf"(?<!sub)(?<!ses)(?<!task)[-_]({'|'.join(_OTHER_CONTENTS)})$")
_BIDS_PART = re.compile(r"(?<=_split-)\d+")
_NUMBERED_PART = re.compile(r"-([1-9]\d{0,2})(?=\.fif(?:\.gz)?$)", re.IGNORECASE)


def match(mains: Sequence[str], others: Sequence[str]) -> Matches:
    matches = Matches()
    present = set(mains)
    parts = []
    for path in mains:
        first, number = _first_part(path)
        if other := _OTHER_ENDING.search(names.stem(path).lower()):
            matches.unused[path] = f"Named as {_OTHER_CONTENTS[other[1]]}, not a recording."
        elif number and first in present:
            parts.append((number, first, path))
        elif number and re.search(r"_split-\d|[-_]epo-\d+$", names.stem(path)):
            matches.refused[path] = (
                f"This is a later part of a split recording. Its first part, "
                f"{names.file_name(first)}, is missing. Add all parts together."
            )
        else:
            matches.files[path] = {}
    for _, first, path in sorted(parts):
        if first in matches.files:
            matches.files[first][path] = "part"
        else:
            matches.files[path] = {}
    return matches


def _first_part(path: str) -> tuple[str, int]:
    """What the first part would be called, and how many parts would come before this one."""
    start = len(path) - len(names.file_name(path))
    if found := _BIDS_PART.search(path, start):
        first = path[: found.start()] + "1".zfill(len(found[0])) + path[found.end() :]
        return first, max(int(found[0]) - 1, 0)
    if found := _NUMBERED_PART.search(path, start):
        return path[: found.start()] + path[found.end() :], int(found[1])
    return path, 0
