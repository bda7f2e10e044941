"""The files of a CTF dataset: all that lie in its .ds folder, or its own if they come loose."""

import re
from collections import defaultdict
from collections.abc import Sequence

from sylvian.errors import list_names
from sylvian.io import names
from sylvian.io.companions import Matches

MARKER_FILE = "markerfile.mrk"
_PART = re.compile(r"\.(\d{1,3})_meg4")
_HEAD_POSITION = re.compile(r"hz(?:\d*|_.*)\.ds", re.IGNORECASE)
_OWN_SUFFIXES = (".res4", ".hc", ".eeg", ".hist", ".newds", ".acq", ".infods")
_FIXED_NAMES = (
    *(MARKER_FILE, "badchannels", "bad.segments", "classfile.cls", "virtualchannels"),
    *("processing.cfg", "params.dsc", "params.avg", "digtrigchannelinfo.txt"),
)


def part_number(path: str) -> int:
    """1 for `a.1_meg4`, and 0 for any file that is not a later part."""
    found = _PART.fullmatch(names.suffix(path))
    return int(found[1]) if found else 0


def match(mains: Sequence[str], others: Sequence[str]) -> Matches:
    matches = Matches()
    below: dict[str, list[str]] = defaultdict(list)  # by folder, with those of its subfolders
    homes = {_parent(path) for path in (*mains, *others) if _is_essential(path)}
    for path in (*mains, *others):
        folder = path
        while folder:
            folder = _parent(folder)
            if folder in homes:
                below[folder].append(path)

    taken: set[str] = set()
    for home in sorted(homes, key=len):
        paths = [path for path in below[home] if path not in taken]
        if _HEAD_POSITION.fullmatch(names.file_name(home)):
            reason = "A CTF head-position measurement, not a recording. Add its whole .ds folder."
            matches.unused |= dict.fromkeys(paths, reason)
        elif names.suffix(home) == ".ds":
            _match_dataset(home, paths, matches)
            taken.update(paths)
        else:
            taken.update(_match_loose(home, paths, matches))
    return matches


def _parent(path: str) -> str:
    return path.rpartition("/")[0]


def _inner_stem(path: str) -> str:
    return names.file_name(path).rpartition(".")[0]


def _is_essential(path: str) -> bool:
    return names.suffix(path) in (".meg4", ".res4") or part_number(path) > 0


def _match_dataset(home: str, paths: list[str], matches: Matches) -> None:
    """Inner files may have any name, so long as there is one of each kind."""
    essential = [path for path in paths if _parent(path) == home and _is_essential(path)]
    roles = {}
    for role, suffix in (("main", ".meg4"), ("header", ".res4")):
        found = [path for path in essential if names.suffix(path) == suffix]
        found = [path for path in found if _inner_stem(path) == names.stem(home)] or found
        if len(found) != 1:
            title = names.file_name(home)
            fault = f"{title} has no {suffix} file. Copy the whole folder again."
            if found:
                listed = list_names(map(names.file_name, found))
                fault = f"{title} has several {suffix} files: {listed}. Keep only its own."
            matches.unused |= dict.fromkeys(paths, fault)
            matches.refused |= dict.fromkeys(essential[:1], fault)
            return
        roles[role] = found[0]
    main = roles["main"]
    parts = [path for path in essential if part_number(path)]
    parts = [path for path in parts if _inner_stem(path) == _inner_stem(main)] or parts
    matches.files[main] = _roles(main, roles["header"], parts, paths)


def _match_loose(home: str, paths: list[str], matches: Matches) -> list[str]:
    """Here only their names hold a dataset's files together. Returns those that were taken."""
    here = [path for path in paths if _parent(path) == home]
    mains = [path for path in here if names.suffix(path) == ".meg4"]
    shared = [path for path in here if names.file_name(path).lower() in _FIXED_NAMES]
    start = len(home) + bool(home)
    shared += [path for path in paths if _HEAD_POSITION.fullmatch(path[start:].partition("/")[0])]
    fault = "Part of a CTF dataset whose .meg4 or .res4 file is missing. Add its whole .ds folder."
    taken = []
    for main in mains:
        own = [path for path in here if _inner_stem(path) == _inner_stem(main)]
        parts = [path for path in own if part_number(path)]
        own = [path for path in own if names.suffix(path) in _OWN_SUFFIXES] + parts
        headers = [path for path in own if names.suffix(path) == ".res4"]
        if not headers:
            continue
        if len(mains) == 1:
            own += shared
        elif shared:
            matches.warnings[main].append(
                f"{list_names(map(names.file_name, shared), 4)} could belong to any CTF dataset "
                "beside it, so none uses them. Add each dataset in its own .ds folder."
            )
        matches.files[main] = _roles(main, headers[0], parts, own)
        taken += [main, *own]
    matches.refused |= {path: fault for path in here if _is_essential(path) and path not in taken}
    return taken


def _roles(main: str, header: str, parts: list[str], paths: list[str]) -> dict[str, str]:
    """Any `extra` may be empty, as BadChannels often is. The reader knows those by name."""
    roles = {header: "header"} | dict.fromkeys(sorted(parts, key=part_number), "part")
    return roles | {path: "extra" for path in paths if path != main and path not in roles}
