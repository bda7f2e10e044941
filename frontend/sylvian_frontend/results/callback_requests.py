"""Whether a callback's request fits the page. Dash trusts it, and crashes on one that does not."""

from collections.abc import Mapping
from typing import Any

from dash import Output
from pydantic import BaseModel, Field, ValidationError


class _Property(BaseModel):
    id: str | dict[str, str]
    property: str


class _Request(BaseModel):
    output: str
    outputs: list[_Property | list[_Property]]
    inputs: list[_Property]
    state: list[_Property] = []
    changed: list[str] = Field([], alias="changedPropIds")


def is_well_formed(
    body: object, callbacks: Mapping[str, Any], matches: Mapping[str, list[str]]
) -> bool:
    """`matches` has the page's values for each key of a pattern-matching id."""
    try:
        asked = _Request.model_validate(body)
    except ValidationError:
        return False
    callback = callbacks.get(asked.output, {})
    return (
        "callback" in callback  # the others run in the browser
        and asked.outputs == [_matched(output, matches) for output in callback["output"]]
        and asked.inputs == [_Property(**each) for each in callback["inputs"]]
        and asked.state == [_Property(**each) for each in callback["state"]]
    )


def _matched(output: Output, matches: Mapping[str, list[str]]) -> _Property | list[_Property]:
    target, name = output.component_id, output.component_property
    if isinstance(target, str):
        return _Property(id=target, property=name)
    (key,) = target
    return [_Property(id={key: value}, property=name) for value in matches[key]]
