"""What the data offers to pick from, by the `choices` hint of a key."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from pkgutil import resolve_name
from typing import Any

from sylvian.engine.plan import natural_order
from sylvian.io.inputs import Input
from sylvian_frontend.pages.recipe_form.controls import Offer, Options


def choices_from(inputs: Sequence[Input], values: Mapping[str, Any]) -> Offer:
    """`values` are the form's, for choices that depend on other keys."""

    @cache
    def offer(hint: str) -> Options:
        if hint in _FROM_DATA:
            return _FROM_DATA[hint](inputs)
        return dict.fromkeys(resolve_name(hint)(values, inputs), "")

    return offer


def _events(inputs: Sequence[Input]) -> Options:
    counts: Counter[str] = Counter()
    for source in inputs:
        counts.update(source.contents.events)
    return {name: f"×{counts[name]:,}" for name in sorted(counts, key=natural_order)}


def _tasks(inputs: Sequence[Input]) -> Options:
    return dict.fromkeys(sorted({each.task for each in inputs if each.task}, key=natural_order), "")


def _channels(inputs: Sequence[Input]) -> Options:
    return {name: "" for source in inputs for name in source.contents.channels}


def _subjects(inputs: Sequence[Input]) -> Options:
    labels = {label for source in inputs for label in source.subjects}
    return dict.fromkeys(sorted(labels, key=natural_order), "")


_FROM_DATA = {"events": _events, "tasks": _tasks, "channels": _channels, "subjects": _subjects}
