"""Controls for single values.

A control writes a value into form fields, reads it back, and describes itself to its template.
A page is always drawn from the fields, so it shows what was typed even where that is no value.
"""

import json
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any, Protocol

from django.utils.datastructures import MultiValueDict

from sylvian_frontend.pages.recipe_form.numbers import format_number, parse_decimal, parse_whole

Schema = dict[str, Any]
Fields = MultiValueDict[str, str]
Options = dict[str, str]  # name -> a note beside it, such as its count

MAX_CHECKBOXES = 60
MAX_SEGMENTS = 3
MAX_SEGMENT_LETTERS = 26
_NAMED_BY_DATA = ("events", "tasks", "channels", "subjects")

# The faults of what is merely not there yet.
FILL_IN, CHOOSE_ONE, ADD_ONE = UNFILLED = (
    "Fill this in.",
    "Choose at least one.",
    "Add at least one.",
)


class Offer(Protocol):
    """What the data offers for a `choices` hint. With a `task`, only its events are counted."""

    def __call__(self, hint: str, task: str = "") -> Options: ...


@dataclass
class Reading:
    """The fields being read, and what is learnt on the way."""

    fields: Fields
    faults: list[tuple[str, str]] = field(default_factory=list)  # control name, message
    places: dict[str, str] = field(default_factory=dict)  # dotted recipe key -> control name

    def text(self, name: str) -> str:
        return str(self.fields.get(name) or "")


@dataclass
class Control(ABC):
    schema: Schema

    template = ""
    wide = False  # takes a whole line of the form
    compound = False  # has several inputs, and so a legend for a label

    @abstractmethod
    def write(self, value: Any, name: str, fields: Fields) -> None: ...

    @abstractmethod
    def read(self, name: str, key: str, reading: Reading) -> Any: ...

    def choice_hints(self) -> set[str]:
        return {self.schema["choices"]} if "choices" in self.schema else set()

    def show(self, name: str, label: str, fields: Fields, offer: Offer) -> dict[str, Any]:
        return {
            "template": f"recipe_form/{self.template}.html",
            "control": self,
            "name": name,
            "label": label,
            "text": fields.get(name) or "",
            "unit": self.schema.get("unit", ""),
        }


class Text(Control):
    template = "text"

    def write(self, value: Any, name: str, fields: Fields) -> None:
        fields[name] = "" if value is None else self.format(value)

    def read(self, name: str, key: str, reading: Reading) -> Any:
        text = reading.text(name)
        if not text.strip():
            if not self.schema.get("nullable"):
                reading.faults.append((name, FILL_IN))
            return None
        try:
            return self.parse(text)
        except ValueError as error:
            reading.faults.append((name, str(error)))
            return text

    def format(self, value: Any) -> str:
        return str(value)

    def parse(self, text: str) -> Any:
        return text


class Number(Text):
    template = "number"

    def format(self, value: Any) -> str:
        return format_number(value)

    def parse(self, text: str) -> Any:
        return parse_whole(text) if self.schema["type"] == "integer" else parse_decimal(text)


class Encoded(Text):
    """A value of any shape, as JSON or plain text: for hidden keys and types with no control."""

    def format(self, value: Any) -> str:
        return value if isinstance(value, str) and self.parse(value) == value else json.dumps(value)

    def parse(self, text: str) -> Any:
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            return text


@dataclass
class Choice(Text):
    """One of the values that the schema lists."""

    def __post_init__(self) -> None:
        names = [str(value) for value in self.schema["enum"]]
        short = len(names) <= MAX_SEGMENTS and len("".join(names)) <= MAX_SEGMENT_LETTERS
        self.compound = short and not self.schema.get("nullable")  # side by side, not a menu

    def parse(self, text: str) -> Any:
        return next((value for value in self.schema["enum"] if str(value) == text), text)

    def show(self, name: str, label: str, fields: Fields, offer: Offer) -> dict[str, Any]:
        return super().show(name, label, fields, offer) | {
            "template": f"recipe_form/{'segments' if self.compound else 'select'}.html",
            "options": [str(value) for value in self.schema["enum"]],
        }


class Pick(Text):
    """One name from the data. A name that the data lacks stays, for the check to point at."""

    template = "select"

    def show(self, name: str, label: str, fields: Fields, offer: Offer) -> dict[str, Any]:
        shown = super().show(name, label, fields, offer)
        if self.schema["choices"] in _NAMED_BY_DATA and not offer("subjects"):
            return shown | {"template": "recipe_form/text.html"}  # there is no data yet
        options = dict.fromkeys([*offer(self.schema["choices"]), shown["text"]])
        return shown | {"options": [option for option in options if option]}


class Switch(Control):
    template = "switch"

    def write(self, value: Any, name: str, fields: Fields) -> None:
        fields[name] = "on" if value else ""

    def read(self, name: str, key: str, reading: Reading) -> bool:
        return bool(reading.text(name))


class Several(Control):
    """A list of names: checkboxes, or tokens where their order matters or they are many."""

    wide = compound = True

    def write(self, value: Any, name: str, fields: Fields) -> None:
        fields.setlist(name, list(value or []))

    def read(self, name: str, key: str, reading: Reading) -> list[str]:
        chosen = self._chosen(name, reading.fields)
        if not chosen and self.schema.get("minItems"):
            reading.faults.append((name, CHOOSE_ONE))
        return chosen

    def show(self, name: str, label: str, fields: Fields, offer: Offer) -> dict[str, Any]:
        shown = super().show(name, label, fields, offer)
        chosen = self._chosen(name, fields)
        hint = self.schema.get("choices")
        notes = offer(hint) if hint else dict.fromkeys(self.schema["items"].get("enum", ()), "")
        if hint == "events":
            shown["task_field"] = f"{name.rpartition('.')[0]}.task"
            notes = offer(hint, fields.get(shown["task_field"]) or "")
        if hint == "channels" or not 0 < len(notes) <= MAX_CHECKBOXES:
            return shown | {"template": "recipe_form/tokens.html", "chosen": chosen}
        # A browser sends checkboxes in page order, so the chosen ones appear in their own.
        in_order = iter(chosen)
        names = [next(in_order) if n in chosen else n for n in dict.fromkeys([*notes, *chosen])]
        boxes = [(n, notes.get(n, "not in the data"), n in chosen) for n in names]
        return shown | {"template": "recipe_form/checkboxes.html", "boxes": boxes}

    def _chosen(self, name: str, fields: Fields) -> list[str]:
        return list(dict.fromkeys(text for text in fields.getlist(name) if text.strip()))
