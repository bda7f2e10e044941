"""Reading and setting a recipe's values by dotted keys, such as `windows.before.end`."""

from collections.abc import Iterator, Mapping
from typing import Any

from sylvian.errors import InputError, suggest

Place = tuple[str | int, ...]
TOGETHER = " + "
# Varying these would not be another analysis of the same question, or names subjects. All variants
# are judged at the recipe's own `alpha`, so another would only seem to have been tried.
FIXED = ("analysis", "version", "robustness", "exclude_subjects", "component_choices", "alpha")


def places_of(choice: str, recipe: Mapping[str, Any]) -> list[Place]:
    """Where in the recipe a choice's one or several keys lead."""
    try:
        return [_place_of(choice, recipe)]  # a name may itself hold a plus
    except InputError:
        if "+" not in choice:
            raise
    return [_place_of(key.strip(), recipe) for key in choice.split("+")]


def value_at(place: Place, values: Any) -> Any:
    for part in place:
        values = values[part]
    return values


def with_value(place: Place, values: Any, value: Any) -> Any:
    """A copy, which shares what has not changed."""
    if not place:
        return value
    changed = values.copy()
    changed[place[0]] = with_value(place[1:], values[place[0]], value)
    return changed


def dotted_keys(values: Any) -> Iterator[str]:
    """Every key that can be varied, each before those within it."""
    for name, part in _parts(values).items():
        yield name
        yield from (f"{name}.{key}" for key in dotted_keys(values[part]))


def _place_of(key: str, recipe: Mapping[str, Any]) -> Place:
    if key.partition(".")[0] in FIXED:
        raise InputError(f"{key.partition('.')[0]} cannot be varied.")
    place = _search(key, recipe)
    if place is None:
        raise InputError(f"The recipe has no key '{key}'. {suggest(key, dotted_keys(recipe))}")
    return place


def _search(key: str, values: Any) -> Place | None:
    """Names may hold dots, so the key is not simply split."""
    parts = _parts(values)
    if key in parts:
        return (parts[key],)
    for name, part in parts.items():
        if key.startswith(f"{name}.") and (rest := _search(key[len(name) + 1 :], values[part])):
            return (part, *rest)
    return None


def _parts(values: Any) -> dict[str, Any]:
    """What each part of a value is called -> its index."""
    if isinstance(values, Mapping):
        fixed = FIXED if "analysis" in values and "seed" in values else ()
        return {name: name for name in values if name not in fixed}
    if not isinstance(values, list):
        return {}
    if len(values) == 2 and all(type(each) in (int, float) for each in values):
        return {"start": 0, "end": 1}
    steps = [each.get("step") if isinstance(each, Mapping) else None for each in values]
    return {step: index for index, step in enumerate(steps) if step and steps.count(step) == 1}
