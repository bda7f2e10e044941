"""Where two recipes, or any two nested mappings, differ."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal["value", "order", "only-first", "only-second"]
_CHECKSUM = re.compile("[0-9a-f]{64}")


@dataclass(frozen=True)
class Difference:
    """A side that lacks the thing has None. For `order`, the sides are the names that both have."""

    place: tuple[str, ...]
    kind: Kind
    first: Any
    second: Any


def between(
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
            yield from between(inside, first[key], second[key], ordered=ordered)


def plain(value: Any, *, nested: bool = False) -> str:
    """Numbers are never rounded: two that differ must not read alike."""
    if isinstance(value, dict):
        text = "; ".join(f"{key}: {plain(item, nested=True)}" for key, item in value.items())
        return f"({text})" if nested and text else text or "none"
    if isinstance(value, list):
        text = ", ".join(plain(item, nested=True) for item in value)
        return f"[{text}]" if nested else text or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, str) and _CHECKSUM.fullmatch(value):
        return f"{value[:12]}…"
    return "not set" if value is None else str(value)
