"""Errors that a user can act on."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


class InputError(ValueError):
    """Data or settings that cannot be used. The message names the cause and the remedy."""


@dataclass(frozen=True)
class Problem:
    """One fault in a recipe. `key` is its dotted place, or empty for the recipe as a whole."""

    key: str
    message: str

    def __str__(self) -> str:
        return f"{self.key}: {self.message}" if self.key else self.message


class RecipeError(InputError):
    """A recipe that is malformed or does not fit the data."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = problems


def list_names(names: Iterable[str], limit: int = 12) -> str:
    """Join names for a message, cutting a long list short."""
    listed = list(names)
    rest = f" and {len(listed) - limit} more" if len(listed) > limit else ""
    return ", ".join(listed[:limit]) + rest if listed else "none"


def joined(parts: Iterable[str]) -> str:
    *earlier, last = parts
    return f"{', '.join(earlier)} and {last}" if earlier else last


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def briefly(error: Exception) -> str:
    """A library's own words, on one line and cut short, to go into a message."""
    return " ".join(str(error).split())[:200]


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest spelling of `name`, or else what there is."""
    by_folded = {option.casefold(): option for option in known}
    nearest = get_close_matches(name.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Available: {list_names(by_folded.values())}."
