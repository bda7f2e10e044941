"""Recipes as YAML or JSON text.

YAML's own guesses would turn the subject 010 into 8 and the event `no` into false. Here a value
stays text unless it is plainly a number, and the recipe's model converts the rest.
"""

import json
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from sylvian.errors import InputError, Problem, RecipeError
from sylvian.io.table_layout import DECIMAL_COMMA
from sylvian.io.text import read_text
from sylvian.recipes.base import Recipe
from sylvian.recipes.parsing import parse_recipe
from sylvian.recipes.spelling import plain_key, respelled

MAX_RECIPE_BYTES = 250_000
MAX_VALUES = 20_000  # after aliases are expanded
MAX_DEPTH = 20
_PLAIN = "plain"
_KEYS_OF_NAMES = (
    "conditions",
    "exclude_subjects",
    "regions",
    "connections",
    "sites",
    "rejected_productions",
)
_NULLS = ("", "~", "null", "Null", "NULL")
_DECIMAL_COMMAS = re.compile(r"\[\s*(?=[^\]]*\d,\d)-?\d+(?:,\d+)?\s*, \s*-?\d+(?:,\d+)?\s*\]")
_SEMICOLON_PAIR = re.compile(r"\[\s*([-−]?[\d.,]+ ?\w*)\s*;\s*([-−]?[\d.,]+ ?\w*)\s*\]")


class _Loader(yaml.BaseLoader):
    """Marks unquoted values, and interprets none."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> str:
        return _PLAIN if kind is yaml.ScalarNode and implicit[0] else ""


def load_recipe(path: Path) -> Recipe:
    """Read and check a recipe file. Raises `RecipeError`."""
    path = Path(path)
    try:
        text = read_text(path, MAX_RECIPE_BYTES, "a recipe")
    except InputError as error:
        raise RecipeError(Problem("", str(error))) from None
    return _parse(text, f"{path.name}, line")


def recipe_from_text(text: str) -> Recipe:
    if len(text) > MAX_RECIPE_BYTES:
        raise RecipeError(
            Problem("", f"A recipe may have {MAX_RECIPE_BYTES:,} characters at most.")
        )
    return _parse(text, "line")


def values_from_text(text: str) -> Any:
    """Part of a recipe, which no model has checked. Raises `RecipeError`."""
    return _Document(text, "line").read()


def _parse(text: str, where: str) -> Recipe:
    text = unicodedata.normalize("NFC", text).lstrip("\ufeff").rstrip("\x1a").replace("\xa0", " ")
    document = _Document(_untabbed(text), where)
    values = document.read()
    try:
        return parse_recipe(respelled(values))
    except RecipeError as error:
        raise RecipeError(*map(document.locate, error.problems)) from None


def _untabbed(text: str) -> str:
    """JSON allows tabs wherever YAML allows spaces, and YAML's parser trips over trailing ones."""
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return re.sub(r"(?m)(?<=\S)[ \t]*\t|^[ \t]+$", lambda gap: " " * len(gap[0]), text)
    return text.replace("\t", " ")


class _Document:
    def __init__(self, text: str, where: str) -> None:
        self._text = text
        self._where = where
        self._lines: dict[str, int] = {}
        self._count = 0

    def read(self) -> Any:
        try:
            root = yaml.compose(self._text, _Loader)
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except yaml.reader.ReaderError as error:
            line = self._text.count("\n", 0, error.position) + 1
            raise self._error(line, "Remove the control character.") from None
        except RecursionError:
            raise self._error(1, "The recipe is nested too deeply.") from None
        if root is None:
            raise self._error(1, "The recipe is empty. Start with 'analysis: lateralization'.")
        return self._value(root, ())

    def locate(self, problem: Problem) -> Problem:
        key = _line_key(problem.key.split("."))
        while key and key not in self._lines:
            key = key.rpartition(".")[0]
        if not key:
            return problem
        return Problem(problem.key, f"{problem.message} ({self._where} {self._lines[key]})")

    def _value(self, node: yaml.Node, place: tuple[str, ...]) -> Any:
        line = node.start_mark.line + 1
        self._count += 1
        if self._count > MAX_VALUES or len(place) > MAX_DEPTH:
            raise self._error(line, "The recipe is too large or too deeply nested.")
        if node.tag not in ("", _PLAIN):
            raise self._error(line, "A recipe cannot use YAML tags. Remove the word with the !.")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place)
        if isinstance(node, yaml.SequenceNode):
            written = self._text[node.start_mark.index : node.end_mark.index]
            if not _holds_names(place) and (pair := _SEMICOLON_PAIR.fullmatch(written)):
                return [number.strip() for number in pair.groups()]
            if not _holds_names(place) and _DECIMAL_COMMAS.fullmatch(written):
                raise self._error(line, f"Write {written} with decimal points, such as [0.2, 0.4].")
            if _lists_options(place) and self._has_doubtful_comma(written):
                remedy = "Write decimal points, and put a space after each comma between values."
                raise self._error(line, f"{written} can be read in two ways. {remedy}")
            return [self._value(item, (*place, "")) for item in node.value]
        has_comma = not _holds_names(place) and re.fullmatch(r"-?\d+,\d+", node.value)
        if has_comma and not DECIMAL_COMMA.fullmatch(node.value):
            cause = "with a decimal point and no thousands separator"
            raise self._error(line, f"Write {node.value} {cause}, such as 0.05 or 1000.")
        return _scalar(node, place)

    def _has_doubtful_comma(self, written: str) -> bool:
        """As in [0,5]. JSON is written by programs, which know no decimal comma."""
        is_json = re.match(r'\s*\{\s*"', self._text)
        is_whole_numbers = re.fullmatch(r"\[[-\d,\s]*\]", written)
        return bool(is_whole_numbers and re.search(r"\d,\d", written) and not is_json)

    def _mapping(self, node: yaml.MappingNode, place: tuple[str, ...]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key_node, value_node in node.value:
            line = key_node.start_mark.line + 1
            if not isinstance(key_node, yaml.ScalarNode):
                raise self._error(line, "A key must be a name, not a list or a set of keys.")
            key = _text(key_node).strip()
            if key in values:
                raise self._error(line, f"The key '{key}' appears twice. Keep one.")
            self._lines[_line_key((*place, key))] = line
            value = self._value(value_node, (*place, key))
            if key == "<<" and isinstance(value, dict):
                merged |= value
            else:
                values[key] = value
        return merged | values

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> RecipeError:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        if "'\\t'" in str(error.problem):
            return self._error(line, "Indent with spaces, not tabs.")
        cause = f"This is not valid YAML or JSON: {error.problem}"
        if error.context and error.context_mark:
            cause += f" ({error.context} on line {error.context_mark.line + 1})"
        return self._error(line, f"{cause}. Check the indentation, brackets and quotes.")

    def _error(self, line: int, message: str) -> RecipeError:
        where = "Line" if self._where == "line" else self._where
        return RecipeError(Problem("", f"{where} {line}: {message}"))


def _text(node: yaml.Node) -> str:
    """Join the surrogate pairs that JSON writes for rare characters."""
    return str(node.value).encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _line_key(place: Iterable[str]) -> str:
    return ".".join(plain_key(key) or key for key in place if key)


def _holds_names(place: tuple[str, ...]) -> bool:
    return bool(place) and plain_key(place[0]) in _KEYS_OF_NAMES


def _lists_options(place: tuple[str, ...]) -> bool:
    """Whether it is the list of values that a robustness check tries for a key."""
    return len(place) == 3 and [*map(plain_key, place[:2])] == ["robustness", "vary"]


def _scalar(node: yaml.Node, place: tuple[str, ...]) -> Any:
    text = _text(node).strip()
    if node.tag != _PLAIN:
        return text
    # In any other list, null is an event's name.
    if text in _NULLS and (place[-1:] != ("",) or _lists_options(place[:-1])):
        return None
    if not _holds_names(place) and re.fullmatch(r"-?\d+(\.\d*)?[eE][-+]?\d+", text, re.ASCII):
        return float(text)
    # Only a number that prints as it was written, so that a name such as 01 or 1.10 survives.
    if re.fullmatch(r"0|-?[1-9]\d{0,30}", text, re.ASCII):
        return int(text)
    if re.fullmatch(r"-?\d+\.\d+", text, re.ASCII) and repr(float(text)) == text:
        return float(text)
    return text
