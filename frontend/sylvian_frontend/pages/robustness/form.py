"""The form of a robustness check. It holds what was typed, even where that is no value."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.http import QueryDict

from sylvian.errors import InputError, Problem
from sylvian.recipes.differences import plain
from sylvian.recipes.robustness import MAX_CHOICES, Robustness
from sylvian.robustness.grid import worded
from sylvian_frontend.pages.robustness.values import as_text, read_values
from sylvian_frontend.results.robustness.settings import Setting, setting_of, settings_on_offer
from sylvian_platform.services.robustness import Checkable

_MOST_ROWS = 60


@dataclass
class Row:
    setting: Setting
    text: str
    ticked: bool = True
    suggestion: str = ""  # while `text` is still this, another effect may replace the row
    problem: str = ""

    @property
    def own(self) -> str:
        return _in_words(self.setting.own)

    @property
    def menu(self) -> list[dict[str, Any]]:
        """The other values that it can take. Empty if they have to be typed."""
        others = [each for each in self.setting.menu or () if each != self.setting.own]
        picked = self.text.split(", ")
        if self.text and not {*picked} <= {*map(worded, others)}:
            return []
        return [
            {"value": worded(each), "label": _in_words(each), "picked": worded(each) in picked}
            for each in others
        ]


@dataclass
class CheckForm:
    source: Checkable
    effect: dict[str, str]
    rows: list[Row] = field(default_factory=list)
    name: str = ""
    permutations: int = Robustness().permutations
    problems: list[str] = field(default_factory=list)  # those of no one row

    @classmethod
    def starting(
        cls, source: Checkable, earlier: Robustness, viewed: Mapping[str, str]
    ) -> "CheckForm":
        """From an earlier check if there is one, and else from what the result's page showed."""
        effect = _effect(source, earlier.effect or viewed)
        form = cls(source, effect, permutations=earlier.permutations)
        for key, values in earlier.vary.items():
            form.add(key, as_text(values))
        if not form.rows:
            form.suggest()
        return form

    @classmethod
    def posted(cls, source: Checkable, fields: QueryDict) -> "CheckForm":
        asked = {name: str(fields.get(f"effect.{name}")) for name in source.effects}
        form = cls(source, _effect(source, asked), name=str(fields.get("name", "")))
        with suppress(ValueError):
            form.permutations = int(str(fields.get("permutations")))
        for index, key in enumerate(fields.getlist("key")[:_MOST_ROWS]):
            if row := form.add(key, ", ".join(fields.getlist(f"values.{index}"))):
                row.ticked = f"vary.{index}" in fields
                row.suggestion = str(fields.get(f"suggestion.{index}", ""))
        return form

    def add(self, key: str, text: str | None = None) -> Row | None:
        """With no text, a setting that has only one other value starts with it."""
        row = next((each for each in self.rows if each.setting.key == key), None)
        if row is None:
            try:
                row = Row(setting_of(key, self.source.plan.recipe), text or "")
            except InputError:
                return None
            self.rows.append(row)
        if text is None and len(row.menu) == 1:
            row.text = row.menu[0]["value"]
        row.ticked = True
        return row

    def suggest(self) -> None:
        """Bring in the suggestions for the effect. What someone has changed or added stays."""
        try:
            suggested = self.source.suggested(self.effect).vary
        except InputError:  # the check says why
            return
        own = [row for row in self.rows if not row.suggestion or row.text != row.suggestion]
        unticked = {row.setting.key for row in self.rows if not row.ticked}
        self.rows = []
        for key, values in suggested.items():
            if edited := next((row for row in own if row.setting.key == key), None):
                self.rows.append(edited)
            elif row := self.add(key, as_text(values)):
                row.suggestion, row.ticked = row.text, key not in unticked
        self.rows += [row for row in own if row.setting.key not in suggested]

    def read(self) -> dict[str, Any] | None:
        """The check, or None if a problem has been noted."""
        vary = {}
        for row in (each for each in self.rows if each.ticked):
            try:
                if row.menu and not row.text:
                    raise InputError("Tick a value to try, or untick this setting.")
                vary[row.setting.key] = read_values(row.text, row.setting, self.source.plan.recipe)
            except InputError as error:
                row.problem = str(error)
        if len(vary) > MAX_CHOICES:
            self.problems.append(f"A check varies {MAX_CHOICES} settings at most. Untick some.")
        if self.problems or any(row.problem for row in self.rows):
            return None
        return {"vary": vary, "effect": self.effect, "permutations": self.permutations}

    def place(self, problem: Problem) -> None:
        """Beside the rows that it names, with their titles in place of their keys."""
        message, named = problem.message, []
        for row in sorted(self.rows, key=lambda each: -len(each.setting.key)):
            key, title = row.setting.key, f"“{row.setting.title}”"
            if row.ticked and (f"'{key}'" in message or message.startswith(f"{key} cannot be ")):
                named.append(row)
                message = message.replace(f"'{key}'", title)
                message = message.replace(f"{key} cannot be ", "It cannot be ", 1)
        for row in named:
            row.problem = message
        if not named:
            own = problem.key.startswith("robustness")
            self.problems.append(message if own else str(problem))

    def effect_menus(self) -> list[dict[str, Any]]:
        return [
            {"name": name, "title": name.replace("_", " ").capitalize()}
            | {"options": options, "value": self.effect.get(name)}
            for name, options in self.source.effects.items()
        ]

    def on_offer(self) -> list[Setting]:
        taken = {row.setting.key for row in self.rows}
        offered = settings_on_offer(self.source.plan.recipe, on_tables=self.source.on_tables)
        return sorted((e for e in offered if e.key not in taken), key=lambda each: each.group)


def _effect(source: Checkable, asked: Mapping[str, str]) -> dict[str, str]:
    return {
        name: asked[name] if asked.get(name) in options else options[0]
        for name, options in source.effects.items()
        if options
    }


def _in_words(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return plain(value)
    if isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
        return ", ".join(str(each.get("step", worded(each))) for each in value)
    return worded(value)
