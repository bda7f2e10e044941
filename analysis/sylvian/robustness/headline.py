"""What an analysis declares, so that the robustness of its finding can be checked."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from pydantic import JsonValue

from sylvian.io.inputs import Input

Picks = Mapping[str, str]


@dataclass(frozen=True)
class Effect:
    """One number a subject. With no effect, each must be as likely negative as positive."""

    # A variant whose title or unit is not the recipe's own is skipped.
    title: str  # such as "LI before minus after, in covert, alpha, premotor-auditory"
    unit: str  # for an axis, such as "Difference in LI"
    values: dict[str, float]  # by subject; one who has none is left out


@dataclass(frozen=True)
class Headline:
    """Its callables take a recipe with its defaults filled in, and the plan's inputs.

    They run while planning, so they open no file.
    """

    # What says which effect is meant -> its options, the default first.
    options: Callable[[Any, Sequence[Input]], dict[str, list[str]]]
    # The stages whose output `reader` needs. A variant runs only these and what leads to them.
    stages: Collection[str]
    # "module:function", called with a `StepContext`, the picks, and the settings of the plan's
    # last step as one mapping. It loads what it needs, and returns a function from a recipe to its
    # `Effect`. That raises `InputError` where a recipe has no such effect.
    reader: str
    # Dotted keys that none of those stages reads. Recipes that differ only in these are planned
    # once, and given to one reader.
    late_keys: Callable[[Any, Sequence[Input]], Collection[str]]
    # The choices that the form starts from, as in `robustness.vary`.
    suggested: Callable[[Any, Sequence[Input], Picks], dict[str, list[JsonValue]]]
    # For the methods text: what each subject's number is, and so what the null hypothesis is.
    definition: str
    # "module:function" from the `Result`, the recipe and the picks to what its other tests of the
    # same question found, as a name -> its smallest p-value. NaN if one found no candidate at all.
    other_tests: str = ""


def headline_of(analysis: str) -> Headline:
    return import_module(f"sylvian.pipelines.{analysis.replace('-', '_')}.headline").HEADLINE
