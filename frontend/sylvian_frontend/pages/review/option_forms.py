"""The form of a format's reader options."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.datastructures import MultiValueDict

from sylvian.errors import InputError
from sylvian.io.formats import reader_options
from sylvian.io.inputs import Input
from sylvian_frontend.pages.recipe_form.choices import choices_from
from sylvian_frontend.pages.recipe_form.containers import Group
from sylvian_frontend.pages.recipe_form.controls import Fields, Reading, Text
from sylvian_frontend.pages.recipe_form.schema import controls_of

_NAME = "options"  # what the names of the fields start with


class _Pairs(Text):
    """A mapping on one line, as the option's own validator and the command line take it."""

    def format(self, value: Any) -> str:
        return ", ".join(f"{name}:{kind}" for name, kind in value.items())

    def read(self, name: str, key: str, reading: Reading) -> Any:
        return reading.text(name)


def _controls(format: str) -> Group:
    group = controls_of(reader_options(format))
    members = dict(group.members)
    if types := members.get("channel_types"):
        help = f"{types.schema['description']} Write them as EXG1:eog, EXG2:emg."
        members["channel_types"] = _Pairs(types.schema | {"description": help})
    return Group(group.schema, members)


def read_options(format: str, fields: Fields) -> dict[str, Any]:
    controls = _controls(format)
    reading = Reading(fields)
    options = controls.read(_NAME, "", reading)
    if faults := [f"{controls.title_of(_NAME, name)}: {fault}" for name, fault in reading.faults]:
        raise InputError("\n".join(faults))
    return options


def fields_of(format: str, options: Mapping[str, Any]) -> Fields:
    fields: Fields = MultiValueDict()
    _controls(format).write(options, _NAME, fields)
    return fields


def show_options(format: str, fields: Fields, inputs: Sequence[Input] = ()) -> dict[str, Any]:
    return _controls(format).show(_NAME, "", fields, choices_from(inputs, {}))


def options_in_words(format: str, options: Mapping[str, Any]) -> str:
    members, fields = _controls(format).members, fields_of(format, options)
    said = [
        f"{member.schema['title']}: {fields[f'{_NAME}.{key}'] or 'off'}"
        for key, member in members.items()
        if key in options
    ]
    return " · ".join(said) or "The default options"
