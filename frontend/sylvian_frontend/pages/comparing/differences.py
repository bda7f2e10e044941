"""How two results differ in what went into them, read from their own folders."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sylvian.engine.results import Result
from sylvian.engine.steps import serves_variant
from sylvian.errors import InputError
from sylvian.pipelines import get_pipeline
from sylvian.recipes.differences import Difference, between
from sylvian.recipes.parsing import parse_recipe
from sylvian.robustness.dotted import value_at

Source = dict[str, Any]  # one of the `inputs` of provenance.json
_LABELS = ("subject", "session", "task", "run")


@dataclass(frozen=True)
class Differences:
    recipe: list[Difference]
    data: list[Difference]
    software: list[Difference]
    same_computation: bool  # every step had the same key, so the numbers are equal
    same_but_for_checks: bool = False


def differences_between(first: Result, second: Result) -> Differences:
    versions = [result.provenance["versions"] for result in (first, second)]
    keys = [[step["key"] for step in result.provenance["steps"]] for result in (first, second)]
    own_keys = [_own_keys(result) for result in (first, second)]
    return Differences(
        recipe=list(_in_recipes(first.recipe, second.recipe)),
        data=[*_subjects(first, second), *_inputs(first, second)],
        software=list(between((), *versions)),
        same_computation=keys[0] == keys[1],
        same_but_for_checks=own_keys[0] == own_keys[1],
    )


def _in_recipes(*sides: dict[str, Any]) -> Iterator[Difference]:
    """A key that Sylvian has gained between the two counts only if it is not at its default."""
    first, second = map(_without_idle_checks, sides)
    for each in between((), first, second, ordered=True):
        is_gained = (each.kind == "only-first" and _implies(second, each.place, each.first)) or (
            each.kind == "only-second" and _implies(first, each.place, each.second)
        )
        if not is_gained:
            yield each


def _implies(recipe: dict[str, Any], place: tuple[str, ...], value: Any) -> bool:
    try:
        return value_at(place, parse_recipe(recipe).as_dict()) == value
    except (InputError, LookupError, TypeError):
        return False


def _without_idle_checks(recipe: dict[str, Any]) -> dict[str, Any]:
    checks = get_pipeline(recipe["analysis"]).recipe.checks()
    return {
        key: own
        for key, own in recipe.items()
        if key not in checks or own.get("vary") or own.get("include")
    }


def _own_keys(result: Result) -> list[str]:
    """Of the steps that it would have with no robustness check."""
    steps = result.provenance["steps"]
    if "robustness" in result.summary:
        steps = [step for step in steps[:-1] if not serves_variant(step["name"])]
    return [step["key"] for step in steps]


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
            yield from between((name,), _as_read(source), _as_read(match))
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
