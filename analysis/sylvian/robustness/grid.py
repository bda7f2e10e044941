"""The recipes that a robustness check runs: every combination of its choices."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, product
from math import prod
from typing import Any

from sylvian.errors import InputError, Problem, RecipeError, suggest
from sylvian.io.inputs import Input
from sylvian.recipes.base import Recipe
from sylvian.recipes.parsing import parse_recipe
from sylvian.recipes.robustness import MAX_VARIANTS, Robustness
from sylvian.recipes.spelling import respelled
from sylvian.robustness.dotted import Place, places_of, value_at, with_value
from sylvian.robustness.headline import headline_of

Setting = tuple[int, ...]  # which option of each choice


@dataclass(frozen=True)
class Choice:
    name: str
    places: list[Place]
    options: list[Any]  # the recipe's own first


@dataclass(frozen=True)
class Grid:
    own: dict[str, Any]
    choices: list[Choice]

    @classmethod
    def of(cls, recipe: Mapping[str, Any], vary: Mapping[str, Sequence[Any]]) -> "Grid":
        """`recipe` has its defaults filled in, so a variant changes nothing but its choices."""
        choices = [_choice(name, options, recipe) for name, options in vary.items()]
        _refuse_overlap(choices)
        count = prod(len(choice.options) for choice in choices)
        if count > MAX_VARIANTS:
            message = f"That makes {count:,} variants, and {MAX_VARIANTS:,} is the most."
            raise RecipeError(Problem("robustness.vary", f"{message} Give fewer values."))
        return cls(dict(recipe), choices)

    def settings(self) -> Iterator[Setting]:
        """The recipe's own comes first."""
        return product(*(range(len(choice.options)) for choice in self.choices))

    def values(self, setting: Sequence[int]) -> dict[str, Any]:
        values = self.own
        for choice, option in zip(self.choices, setting, strict=True):
            for place in choice.places:
                values = with_value(place, values, choice.options[option])
        return values


def picks_of(recipe: Recipe, inputs: Sequence[Input], asked: Mapping[str, str]) -> dict[str, str]:
    """Which effect is followed, with the defaults filled in."""
    options = headline_of(recipe.analysis).options(recipe, inputs)
    for name, pick in asked.items():
        if name not in options:
            message = f"Unknown key '{name}'. {suggest(name, options)}"
            raise RecipeError(Problem("robustness.effect", message))
        if pick not in options[name]:
            message = f"There is no {name} '{pick}'. {suggest(pick, options[name])}"
            raise RecipeError(Problem("robustness.effect", message))
    for name in (name for name, own in options.items() if not own):
        message = f"This recipe has no {name} whose effect could be followed."
        raise RecipeError(Problem("robustness.effect", message))
    return {name: asked.get(name, own[0]) for name, own in options.items()}


def suggested_check(
    recipe: Recipe, inputs: Sequence[Input], asked: Mapping[str, str] | None = None
) -> Robustness:
    """Where the form starts, for a plan's recipe and inputs."""
    picks = picks_of(recipe, inputs, asked or {})
    vary = headline_of(recipe.analysis).suggested(recipe, inputs, picks)
    return Robustness(vary=vary, effect=picks)


def worded(option: Any) -> str:
    """As one would type it in a recipe."""
    if isinstance(option, str):
        return option
    if isinstance(option, list):
        return f"[{', '.join(map(worded, option))}]"
    if isinstance(option, dict):
        return f"{{{', '.join(f'{key}: {worded(own)}' for key, own in option.items())}}}"
    return json.dumps(option).removesuffix(".0")


def respelled_at(place: Place, recipe: Mapping[str, Any], option: Any) -> Any:
    """As the recipe's reader would take it there, where it may have a unit, as in 200 ms."""
    part = {key: recipe[key] for key in ("analysis", str(place[0]))}
    return value_at(place, respelled(with_value(place, part, option)))


def _choice(name: str, options: Sequence[Any], recipe: Mapping[str, Any]) -> Choice:
    try:
        places = places_of(name, recipe)
    except InputError as error:
        raise RecipeError(Problem("robustness.vary", str(error))) from None
    own, *others = (value_at(place, recipe) for place in places)
    if any(other != own for other in others):
        message = f"'{name}' move together, so they must start from the same value."
        raise RecipeError(Problem("robustness.vary", message))
    distinct: dict[str, Any] = {}
    for option in (own, *(_as_read(option, places, recipe) for option in options)):
        distinct.setdefault(worded(option), option)
    if len(distinct) < 2:
        message = f"'{name}' is {worded(own)} already. Give it another value to try."
        raise RecipeError(Problem("robustness.vary", message))
    return Choice(name, places, list(distinct.values()))


def _as_read(option: Any, places: Sequence[Place], recipe: Mapping[str, Any]) -> Any:
    """In its place a value gets its type, so that 0.10 and 100 ms are known for the same."""
    if "{" in worded(option):  # defaults would only bury a set of keys
        return option
    option = respelled_at(places[0], recipe, option)
    for place in places:
        recipe = with_value(place, recipe, option)
    with suppress(RecipeError):  # it may fit other variants, and planning will judge that
        return value_at(places[0], parse_recipe(recipe).as_dict())
    return option


def _refuse_overlap(choices: Sequence[Choice]) -> None:
    named = [(choice.name, place) for choice in choices for place in choice.places]
    for (first, one), (second, other) in combinations(named, 2):
        if one[: len(other)] == other[: len(one)]:
            message = f"'{first}' and '{second}' set the same value. Vary only one of them."
            raise RecipeError(Problem("robustness.vary", message))
