"""The values to try for one setting, as people type them."""

import re
from collections.abc import Mapping
from typing import Any

from sylvian.errors import InputError, RecipeError
from sylvian.recipes.files import values_from_text
from sylvian.recipes.robustness import MAX_OPTIONS
from sylvian.robustness.dotted import places_of
from sylvian.robustness.grid import respelled_at, worded
from sylvian_frontend.results.robustness.settings import Setting

MAX_LETTERS = 5000
_NUMBER = r"-?(?:\d+\.?\d*|\.\d+)"
_RANGE = re.compile(rf"({_NUMBER}) *(?:to|[-–]) *({_NUMBER})")


def as_text(values: list[Any]) -> str:
    return ", ".join(map(worded, values))


def read_values(text: str, setting: Setting, recipe: Mapping[str, Any]) -> list[Any]:
    """Raises `InputError` for what is no list of values. Planning judges the values themselves."""
    if len(text) > MAX_LETTERS:
        raise InputError(f"That is over {MAX_LETTERS:,} characters. Give fewer values.")
    listed = _listed(text.replace("−", "-").strip(" ,;"), setting.kind)
    try:
        values = values_from_text(f"[{listed}]")
    except RecipeError:
        raise InputError("Put commas between the values, and close every bracket.") from None
    if not values:
        raise InputError("Give a value to try, or untick this setting.")
    menu = {worded(each): each for each in setting.menu or ()}
    menu |= dict.fromkeys(("null", "not set") * setting.nullable)
    values = [menu.get(worded(value), value) for value in values]
    if setting.kind == "range" and not all(v is None or _is_pair(v) for v in values):
        example = worded(setting.own or [1, 2])
        raise InputError(f"Give each as two numbers in brackets, such as {example}.")
    if len(values) > MAX_OPTIONS:
        raise InputError(f"Give {MAX_OPTIONS} values at most.")
    place = places_of(setting.key, recipe)[0]
    return [respelled_at(place, recipe, value) for value in values]


def _listed(text: str, kind: str) -> str:
    if kind == "range":
        return text.replace(";", ",") if "[" in text else _bracketed(text)
    if kind != "number":
        return text
    if "." not in text and (doubtful := re.search(r"(\d+),(\d+)", text)):
        whole, rest = doubtful.groups()
        raise InputError(
            f"'{doubtful[0]}' can be read in two ways. Write {whole}.{rest} for one number, or put "
            "a space after the comma for two."
        )
    return re.sub(r"(?<=[\dsz]) +(?=[-.\d])|;", ", ", text)


def _bracketed(text: str) -> str:
    """Such as 7 to 11, 9-13."""
    return _RANGE.sub(r"[\1, \2]", text.replace(";", ","))


def _is_pair(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 2
