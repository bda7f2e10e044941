"""The BIDS sidecars of a recording, by the inheritance principle."""

from collections.abc import Iterable
from itertools import product

from sylvian.io import names

_ROLES = {
    "events.tsv": "events",
    "channels.tsv": "channels",
    "electrodes.tsv": "electrodes",
    "coordsystem.json": "coordinates",
    "headshape.pos": "head-shape",
    "meg.json": "metadata",
    "eeg.json": "metadata",
    "ieeg.json": "metadata",
}


def sidecar_role(path: str) -> str | None:
    return _ROLES.get(names.file_name(path).lower().rsplit("_", 1)[-1])


class Sidecars:
    """The sidecars among some paths, indexed by folder and by one part of their names."""

    def __init__(self, paths: Iterable[str]) -> None:
        self._index: dict[tuple[tuple[str, ...], str], list[tuple[str, str, set[str]]]] = {}
        for path in paths:
            if role := sidecar_role(path):
                keys = _keys(names.stem(path).split("_")[:-1])
                place = names.folders(path), max(keys, key=_rarity, default="")
                self._index.setdefault(place, []).append((path, role, keys))

    def of(self, main: str, *, alone: bool) -> dict[str, str]:
        """Path to role. Metadata comes from every level, nearest last; the rest from the nearest.

        `alone` says that there is no other recording that a bare `events.tsv` could be meant for.
        """
        own = _keys(names.plain_stem(main).split("_"))
        own |= _keys(f"{key}-{label}" for key, label in names.entities(main).items())
        above = names.folders(main)
        fitting: dict[str, list[tuple[tuple[int, int], str]]] = {}
        for depth, key in product(range(len(above) + 1), own | {""}):
            for path, role, keys in self._index.get((above[:depth], key), ()):
                if role == "metadata" and names.stem(path).rsplit("_", 1)[-1].lower() not in own:
                    continue
                if keys <= own and (keys or alone or names.in_bids_layout(main)):
                    fitting.setdefault(role, []).append(((depth, len(keys)), path))
        found: dict[str, str] = {}
        for role, ranked in fitting.items():
            nearest = max(ranked)[0]
            kept = [path for rank, path in sorted(ranked) if rank == nearest or role == "metadata"]
            found |= dict.fromkeys(kept, role)
        return found


def _rarity(key: str) -> tuple[bool, int, str]:
    """Few files share a subject, or a long number."""
    return key.startswith("sub-"), sum(map(str.isdigit, key)), key


def _keys(parts: Iterable[str]) -> set[str]:
    """Electrodes have a `space` that their recording has not, and run-1 is run-01."""
    return {
        f"run-{part[4:].lstrip('0')}" if part.startswith("run-") else part
        for part in parts
        if not part.startswith("space-")
    }
