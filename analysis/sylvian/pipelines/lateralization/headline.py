"""The effect that a robustness check follows: the change in the index between two windows."""

from collections.abc import Collection, Sequence
from itertools import combinations
from math import inf

from pydantic import JsonValue

from sylvian.io.inputs import Input
from sylvian.pipelines.lateralization.checks import table_selection
from sylvian.pipelines.lateralization.recipe import DEFAULT_REGULARIZATION, LateralizationRecipe
from sylvian.pipelines.lateralization.sections.behaviour.edge import shared_edge
from sylvian.pipelines.lateralization.sections.setup import ROSTER
from sylvian.robustness import nearby
from sylvian.robustness.dotted import TOGETHER
from sylvian.robustness.headline import Headline, Picks

_READING = "sylvian.pipelines.lateralization.effect"
_SHIFTS = (-0.05, 0.05)  # seconds
_FINE_SHIFTS = (-0.05, -0.025, 0.025, 0.05)


def tests_of(windows: Collection[str]) -> dict[str, list[str]]:
    """Each window test's name -> its one or two windows. The changes come first."""
    changes = {f"{first}-{second}": [first, second] for first, second in combinations(windows, 2)}
    return changes | {name: [name] for name in windows}


def _tables(inputs: Sequence[Input]) -> list[Input]:
    return [source for source in inputs if source.contents.kind == "table"]


def _options(recipe: LateralizationRecipe, inputs: Sequence[Input]) -> dict[str, list[str]]:
    levels = {
        "condition": list(recipe.conditions),
        "band": list(recipe.bands),
        "connection": [f"{first}-{second}" for first, second in recipe.connections],
    }
    if tables := _tables(inputs):
        held = {
            column: list(dict.fromkeys(each for t in tables for each in t.contents.levels[column]))
            for column in levels
        }
        levels = held | table_selection(recipe)
    return levels | {"test": list(tests_of(recipe.windows))}


def _late_keys(recipe: LateralizationRecipe, inputs: Sequence[Input]) -> list[str]:
    keys = ["windows", "measure", "direction", "clusters", "surrogates"]
    return keys + ["span"] * bool(_tables(inputs))


def _suggested(
    recipe: LateralizationRecipe, inputs: Sequence[Input], picks: Picks
) -> dict[str, list[JsonValue]]:
    if _tables(inputs):
        return _other_windows(recipe, picks["test"], _FINE_SHIFTS)
    vary = _other_windows(recipe, picks["test"], _SHIFTS)
    vary |= nearby.shifted(f"bands.{picks['band']}", recipe.bands[picks["band"]], 1, (1, inf))
    vary["cycles_per_hz"] = [round(recipe.cycles_per_hz * 0.7, 3)]
    if recipe.space == "source":
        other = "peak" if recipe.region_signal == "pca" else "pca"
        vary["region_signal"] = [other]
        if recipe.regularization != DEFAULT_REGULARIZATION[other]:
            vary["regularization"] = [DEFAULT_REGULARIZATION[other]]
    return vary


def _other_windows(
    recipe: LateralizationRecipe, test: str, edge_shifts: Sequence[float]
) -> dict[str, list[JsonValue]]:
    names = sorted(tests_of(recipe.windows)[test], key=recipe.windows.__getitem__)
    early, late = names[0], names[-1]
    (start, first_end), (last_start, end) = recipe.windows[early], recipe.windows[late]

    def shifted(time: float, shifts: Sequence[float], low: float, high: float) -> list[JsonValue]:
        return [moved for by in shifts if low <= (moved := round(time + by, 5)) <= high]

    margin = 0.02  # so that a window keeps some samples
    vary = {f"windows.{early}.start": shifted(start, _SHIFTS, recipe.span[0], first_end - margin)}
    edge = shared_edge({name: recipe.windows[name] for name in names})
    if edge is not None and not recipe.behaviour.move_windows:
        together = TOGETHER.join([f"windows.{early}.end", f"windows.{late}.start"])
        vary[together] = shifted(edge, edge_shifts, start + margin, end - margin)
    vary[f"windows.{late}.end"] = shifted(end, _SHIFTS, last_start + margin, recipe.span[1])
    return {key: options for key, options in vary.items() if options}


HEADLINE = Headline(
    options=_options,
    stages=("connectivity", ROSTER),
    reader=f"{_READING}:reader",
    late_keys=_late_keys,
    suggested=_suggested,
    definition="Each subject's value was that of the window tests.",
    other_tests=f"{_READING}:other_tests",
)
