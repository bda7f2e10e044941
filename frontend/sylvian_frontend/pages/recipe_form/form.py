"""A recipe as form fields, and the way back."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pkgutil import resolve_name
from typing import Any

from django.utils.datastructures import MultiValueDict
from pydantic_core import to_jsonable_python

from sylvian.errors import InputError, Problem
from sylvian.io.inputs import Input
from sylvian.pipelines import Pipeline
from sylvian.recipes.cleaning import STEPS
from sylvian_frontend.pages.recipe_form.choices import choices_from
from sylvian_frontend.pages.recipe_form.containers import Group
from sylvian_frontend.pages.recipe_form.controls import (
    MAX_CHECKBOXES,
    Control,
    Fields,
    Options,
    Reading,
)
from sylvian_frontend.pages.recipe_form.schema import controls_of

ROOT = "recipe"  # what the name of every field starts with
FOLDED = ("Further sections", "Advanced")


class RecipeForm:
    """The form of one pipeline for some inputs, holding what was typed.

    For a table it leaves out the keys that are not marked `tables`, except those in `kept`. Their
    fields stay on the page, hidden, for a change back to recordings.
    """

    def __init__(
        self, pipeline: Pipeline, inputs: Sequence[Input], fields: Fields, kept: Collection[str]
    ) -> None:
        self.pipeline, self.inputs, self.fields, self.kept = pipeline, inputs, fields, kept
        self._controls = controls_of(pipeline.recipe)
        self._used = {
            key: control
            for key, control in self._controls.members.items()
            if not _are_tables(inputs)
            or control.schema.get("tables")
            or control.schema.get("widget") == "hidden"
            or key in kept
        }
        self._reading = Reading(fields)
        self.values = replace(self._controls, members=self._used).read(ROOT, "", self._reading)

    @classmethod
    def holding(
        cls, pipeline: Pipeline, inputs: Sequence[Input], values: Mapping[str, Any]
    ) -> "RecipeForm":
        """A form for a recipe that was written earlier. All that it sets stays in view."""
        fields: Fields = MultiValueDict()
        controls = controls_of(pipeline.recipe)
        # Someone who turns from the paper's steps to their own starts from the paper's.
        controls.members["cleaning"].write(_paper_steps(pipeline), f"{ROOT}.cleaning", fields)
        controls.write(values, ROOT, fields)
        kept = [key for key in values if values[key] != controls.members[key].schema.get("default")]
        return cls(pipeline, inputs, fields, kept if _are_tables(inputs) else ())

    @classmethod
    def proposed(cls, pipeline: Pipeline, inputs: Sequence[Input]) -> "RecipeForm":
        values, analysable = {}, [source for source in inputs if source.is_analysable]
        for key, control in controls_of(pipeline.recipe).members.items():
            if "propose" in control.schema and analysable and not _are_tables(inputs):
                with suppress(InputError):  # the check reports it, beside the field
                    values[key] = resolve_name(control.schema["propose"])(analysable)
        return cls.holding(pipeline, inputs, to_jsonable_python(values))

    def ignored(self, values: Mapping[str, Any]) -> list[str]:
        """The keys that `values` sets, but that have no effect with its other settings."""
        unused = {key: self._controls.members[key] for key in values if key not in self.values}
        return [key for key in unused if values[key] != unused[key].schema.get("default")]

    def faults(self) -> list[dict[str, str]]:
        """What was typed that is no value at all, such as a word for a number."""
        return [self._located(name, message) for name, message in self._reading.faults]

    def locate(self, problem: Problem) -> dict[str, str]:
        key, message = problem.key, self.with_titles(problem.message)
        while key and key not in self._reading.places:
            key = key.rpartition(".")[0]
        if not key:
            return self._located("", str(Problem(problem.key, message)))
        return self._located(self._reading.places[key], message)

    def with_titles(self, message: str) -> str:
        """A message may send the reader to a key, which the form shows by its title."""
        return re.sub(r"(?<= )[a-z]+([_.][a-z]+)+(?=[ ,]|\.(?!\w))", self._quoted_title, message)

    def sections(self) -> list[dict[str, Any]]:
        offer = choices_from(self.inputs, self.values)
        groups: dict[str, list[dict[str, Any]]] = {}
        for node in self._controls.show(ROOT, "", self.fields, offer)["members"]:
            node["idle"] = node["key"] not in self._used
            groups.setdefault(node["control"].schema.get("group", "Settings"), []).append(node)
        return [
            {
                "title": title,
                "nodes": sorted(groups[title], key=lambda node: not _leads(node["control"])),
                "folded": title in FOLDED,
                "idle": all(
                    node["idle"] or node["control"].schema.get("widget") == "hidden"
                    for node in groups[title]
                ),
            }
            for title in sorted(groups, key=lambda title: (title in FOLDED, title == FOLDED[-1]))
        ]

    def paper_steps(self) -> list[str]:
        return [STEPS[step["step"]].label for step in self.pipeline.paper_cleaning]

    def choice_lists(self) -> dict[str, list[str]]:
        offer = choices_from(self.inputs, self.values)
        return {hint: list(offer(hint)) for hint in sorted(self._controls.choice_hints())}

    def event_counts(self) -> dict[str, Options]:
        """The notes of the events' checkboxes for each task, and under "" for any."""
        offer = choices_from(self.inputs, self.values)
        if len(offer("events")) > MAX_CHECKBOXES:
            return {}
        return {task: offer("events", task) for task in ("", *offer("tasks"))}

    def _quoted_title(self, word: re.Match[str]) -> str:
        control: Control = self._controls
        titles = []
        for key in word[0].split("."):
            if not isinstance(control, Group) or key not in control.members:
                return word[0]
            control = control.members[key]
            titles.append(control.schema.get("title", key))
        return f"“{' → '.join(titles)}”"

    def _located(self, name: str, message: str) -> dict[str, str]:
        return {"control": name, "title": self._controls.title_of(ROOT, name), "message": message}


def _leads(control: Control) -> bool:
    """Events that hold for the whole analysis come before the conditions that build on them."""
    return control.schema.get("choices") == "events" and "propose" in control.schema


def _are_tables(inputs: Sequence[Input]) -> bool:
    return {source.contents.kind for source in inputs if source.is_analysable} == {"table"}


def _paper_steps(pipeline: Pipeline) -> list[dict[str, Any]]:
    return [{**step, "optional": True} for step in pipeline.paper_cleaning]
