"""Values near a recipe's own, for the grid that a headline suggests."""

from collections.abc import Sequence

from pydantic import JsonValue

Vary = dict[str, list[JsonValue]]


def shifted(key: str, band: Sequence[float], by: float, limits: Sequence[float]) -> Vary:
    """The whole band a step lower and a step higher, where it stays within the limits."""
    moved = ([round(end + step, 5) for end in band] for step in (-by, by))
    options: list[JsonValue] = [[a, b] for a, b in moved if limits[0] <= a and b <= limits[1]]
    return {key: options} if options else {}


def moved_ends(key: str, window: Sequence[float], by: float, limits: Sequence[float]) -> Vary:
    """Each end of a window on its own, by at most a third of its length so that some is left."""
    by = min(by, (window[1] - window[0]) / 3)
    vary: Vary = {}
    for name, time in zip(("start", "end"), window, strict=True):
        moved = {round(time + step, 3) for step in (-by, by)} - {time}
        if options := sorted(each for each in moved if limits[0] <= each <= limits[1]):
            vary[f"{key}.{name}"] = [*options]
    return vary


def first(names: Sequence[str], wanted: str) -> list[str]:
    """With the paper's pick as the default, where there is one of that name."""
    return sorted(names, key=lambda name: name != wanted)
