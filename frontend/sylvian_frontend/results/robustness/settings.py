"""A recipe's dotted keys as the form calls them, with their units and the values they take."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from sylvian.pipelines import get_pipeline
from sylvian.recipes.by_subject import names_subjects
from sylvian.robustness.dotted import Place, dotted_keys, places_of, value_at
from sylvian_frontend.pages.recipe_form.containers import Group, Pair, Rows
from sylvian_frontend.pages.recipe_form.controls import Control, Encoded, Number, Switch
from sylvian_frontend.pages.recipe_form.schema import controls_of
from sylvian_frontend.pages.recipe_form.steps import Steps

_WITHIN = " › "


@dataclass(frozen=True)
class Setting:
    key: str  # one dotted key, or several that move together
    title: str
    unit: str
    description: str
    own: Any
    kind: Literal["number", "range", "other"]
    nullable: bool
    menu: list[Any] | None  # all the values that it can take, if they can be listed

    @property
    def group(self) -> str:
        return self.title.partition(_WITHIN)[0]


def setting_of(key: str, recipe: Mapping[str, Any]) -> Setting:
    """Raises `InputError` if the recipe has no such key."""
    places = places_of(key, recipe)
    first, *others = ([word for word, _ in _path(place, recipe)] for place in places)
    titles = [first, *(own[1:] or own if own[0] == first[0] else own for own in others)]
    controls = [control for _, control in _path(places[0], recipe)]

    is_entry = any(isinstance(each, Rows) for each in controls[:-1])  # which describes them all

    def innermost(hint: str) -> str:
        return next((each.schema[hint] for each in controls[::-1] if hint in each.schema), "")

    return Setting(
        key=key,
        title=" and ".join(map(_WITHIN.join, titles)),
        unit=innermost("unit"),
        description="" if is_entry else innermost("description"),
        own=value_at(places[0], recipe),
        kind=_kind(controls[-1]),
        nullable=bool(controls[-1].schema.get("nullable")),
        menu=_menu(controls[-1]),
    )


def settings_on_offer(recipe: Mapping[str, Any], *, on_tables: bool) -> list[Setting]:
    """Those that have a say in this recipe. Of a group of keys, only its members."""
    found = []
    for key in dotted_keys(recipe):
        place = places_of(key, recipe)[0]
        schemas = [control.schema for _, control in _path(place, recipe)]
        applies = all(
            schema.get("widget") != "hidden"
            and "follow_up" not in schema
            and all(
                value_at(place[:depth], recipe).get(other) == value
                for other, value in schema.get("when", {}).items()
            )
            for depth, schema in enumerate(schemas)
        )
        is_whole = isinstance(value_at(place, recipe), dict) or names_subjects(key)
        applies &= place[-1] != "optional"  # a cleaning step's, which changes no number
        if applies and not is_whole and (schemas[0].get("tables") or not on_tables):
            found.append(setting_of(key, recipe))
    return found


def _path(place: Place, recipe: Mapping[str, Any]) -> Iterator[tuple[str, Control]]:
    """The word and the control of each part of a place."""
    control: Control = controls_of(get_pipeline(recipe["analysis"]).recipe)
    for depth, part in enumerate(place, 1):
        word = ("start", "end")[part % 2] if isinstance(part, int) else part
        match control:
            case Group() if part in control.members:
                control = control.members[word]
                word = control.schema.get("title", word)
            case Steps():
                control = control.kinds[value_at(place[:depth], recipe)["step"]]
                word = control.schema["title"]
            case Rows():
                control = control.item
            case Pair():
                control = control.parts[int(part)]
            case _:
                control = Encoded({})
        yield word, control


def _kind(control: Control) -> Literal["number", "range", "other"]:
    if isinstance(control, Pair) and control.is_range and len(control.parts) == 2:
        return "range"
    return "number" if isinstance(control, Number) else "other"


def _menu(control: Control) -> list[Any] | None:
    unset = [None] * bool(control.schema.get("nullable"))
    if isinstance(control, Steps):
        return list(control.words)
    if isinstance(control, Switch) or control.schema.get("type") == "boolean":
        return [True, False, *unset]
    return [*control.schema["enum"], *unset] if "enum" in control.schema else None
