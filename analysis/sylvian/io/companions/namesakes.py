"""Files that a header names, and that renaming may have parted from it."""

from collections import defaultdict
from collections.abc import Sequence

from sylvian.io import names


def attach(
    files: dict[str, dict[str, str]], candidates: Sequence[str], role: str, contested: str
) -> list[str]:
    """Give each header in `files` its namesake, else all that it may own. Returns the rest.

    Where headers compete for a file it has the role `contested`: only their contents can decide.
    """
    free = {_key(path): path for path in reversed(candidates)}  # of two namesakes, the first
    lacking = defaultdict(list)
    for main, own in files.items():
        if _key(main) in free:
            own[free.pop(_key(main))] = role
        else:
            lacking[names.folders(main)].append(main)

    unclaimed = []
    for path in sorted(free.values()):
        claimants = [main for main in lacking[names.folders(path)] if _may_own(main, path)]
        if not claimants:
            unclaimed.append(path)
        for main in claimants:
            files[main][path] = role if len(claimants) == 1 else contested
    return unclaimed


def _key(path: str) -> tuple[tuple[str, ...], str]:
    return names.folders(path), names.stem(path)


def _may_own(main: str, path: str) -> bool:
    own, other = names.entities(main), names.entities(path)
    return all(names.same_label(key, own[key], other[key]) for key in own.keys() & other.keys())
