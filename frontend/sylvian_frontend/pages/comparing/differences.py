"""How two results differ in what went into them, read from their own folders."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from sylvian.engine.results import Result

Source = dict[str, Any]  # one of the `inputs` of provenance.json
_LABELS = ("subject", "session", "task", "run")


@dataclass(frozen=True)
class Difference:
    """A side that lacks the thing has None. For `order`, the sides are the names that both have."""

    place: tuple[str, ...]
    kind: Literal["value", "order", "only-first", "only-second"]
    first: Any
    second: Any


@dataclass(frozen=True)
class Differences:
    recipe: list[Difference]
    data: list[Difference]
    software: list[Difference]
    same_computation: bool  # every step had the same key, so the numbers are equal


def differences_between(first: Result, second: Result) -> Differences:
    versions = [result.provenance["versions"] for result in (first, second)]
    keys = [[step["key"] for step in result.provenance["steps"]] for result in (first, second)]
    return Differences(
        recipe=list(_between((), first.recipe, second.recipe, ordered=True)),
        data=[*_subjects(first, second), *_inputs(first, second)],
        software=list(_between((), *versions)),
        same_computation=keys[0] == keys[1],
    )


def _between(
    place: tuple[str, ...], first: Any, second: Any, *, ordered: bool = False
) -> Iterator[Difference]:
    """With `ordered`, the order of names within a key counts: it sets the sign of a contrast."""
    if not (isinstance(first, dict) and isinstance(second, dict)):
        if first != second:
            yield Difference(place, "value", first, second)
        return
    orders = [key for key in first if key in second], [key for key in second if key in first]
    if ordered and place and orders[0] != orders[1]:
        yield Difference(place, "order", *orders)
    for key in first | second:
        inside = (*place, str(key))
        if key not in second:
            yield Difference(inside, "only-first", first[key], None)
        elif key not in first:
            yield Difference(inside, "only-second", None, second[key])
        else:
            yield from _between(inside, first[key], second[key], ordered=ordered)


def _subjects(first: Result, second: Result) -> Iterator[Difference]:
    one, other = (result.summary["subjects"] for result in (first, second))
    if only := [label for label in one if label not in other]:
        yield Difference(("subjects",), "only-first", only, None)
    if only := [label for label in other if label not in one]:
        yield Difference(("subjects",), "only-second", None, only)


def _inputs(first: Result, second: Result) -> Iterator[Difference]:
    """Pair the inputs, from those that are read alike down to those that only share labels."""
    left, right = (list(result.provenance["inputs"]) for result in (first, second))
    likenesses: tuple[Callable[[Source], object], ...] = (
        _as_read,
        lambda source: source["files"][0]["sha256"],
        lambda source: (_name(source), *map(source.get, _LABELS)),
        lambda source: tuple(map(source.get, _LABELS)),
    )
    for likeness in likenesses:
        offered, unpaired = [likeness(source) for source in right], []
        for source in left:
            if (wanted := likeness(source)) not in offered:
                unpaired.append(source)
                continue
            index = offered.index(wanted)
            del offered[index]
            match = right.pop(index)
            name = " / ".join(dict.fromkeys([_name(source), _name(match)]))
            yield from _between((name,), _as_read(source), _as_read(match))
        left = unpaired
    for source in left:
        yield Difference((_name(source),), "only-first", _labels(source), None)
    for source in right:
        yield Difference((_name(source),), "only-second", None, _labels(source))


def _as_read(source: Source) -> Source:
    """All that decides what is read. A file's name does not."""
    by_role: dict[str, list[str]] = {}
    for file in source["files"]:
        by_role.setdefault(file["role"], []).append(file["sha256"])
    # An early result has neither `marks` nor `empty_room`.
    marks = {kind: marked for kind, marked in source.get("marks", {}).items() if marked}
    rest = {key: value for key, value in source.items() if key not in ("files", "empty_room")}
    return rest | {"marks": marks, "sha256": by_role}


def _name(source: Source) -> str:
    return source["files"][0]["path"].rpartition("/")[2]


def _labels(source: Source) -> dict[str, str]:
    labels = {key: source[key] for key in _LABELS if source.get(key)}
    return labels | {"sha256": source["files"][0]["sha256"]}
