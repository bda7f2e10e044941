"""What recipes are built from: declared keys, and the kinds of value that they take."""

from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
)

_HINTS = ("widget", "unit", "blank", "when", "tables", "choices", "propose", "follow_up")


def setting(default: Any, title: str, description: str, *, group: str = "", **extra: Any) -> Any:
    """Declare a recipe key. The form and the reference page are made from what is given here.

    `widget="hidden"` keeps a key off the form and `widget="steps"` edits a list of steps,
    `unit` labels a number, `blank` an empty menu or text field, `when` shows the key only
    while others have the given values, and `tables` marks a key that still matters when the input
    is a table. `choices` says what to pick from: the data's "events", "tasks", "channels" or
    "subjects", or the names that a "module:function" gives for the form's values and the inputs.
    `propose` is a "module:function" that gives the form's starting value for the inputs.
    `follow_up` is the label under which a finished result offers this key, a section that is off
    until its `include` is set. It must change no finding, since a lock passes over it.
    Other keywords go to pydantic's `Field`.
    """
    hints = {key: extra.pop(key) for key in _HINTS if key in extra}
    if group:
        hints["group"] = group
    return Field(default, title=title, description=description, json_schema_extra=hints, **extra)


def _ascending(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] >= pair[1]:
        raise ValueError(f"the start ({pair[0]:g}) must come before the end ({pair[1]:g})")
    return pair


def _band(pair: tuple[float, float]) -> tuple[float, float]:
    if not 0 < pair[0] <= pair[1]:
        raise ValueError(f"a band needs 0 < low <= high, but got [{pair[0]:g}, {pair[1]:g}]")
    return pair


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | int) else value


def as_points(value: Any) -> Any:
    """A lone [x, y, z] stands for a list of that one point."""
    is_flat = isinstance(value, list | tuple) and value and isinstance(value[0], int | float)
    return [value] if is_flat else value


def _distinct(names: list[str]) -> list[str]:
    return list(dict.fromkeys(names))


def _without_prefix(labels: list[str]) -> list[str]:
    return _distinct([label.removeprefix("sub-") for label in labels])


def by_label(listed: dict[str, Any]) -> dict[str, Any]:
    """For a key that is given by subject, with or without "sub-". Two lists for one add up."""
    merged: dict[str, Any] = {}
    for label, own in listed.items():
        subject = label.removeprefix("sub-")
        if subject not in merged:
            merged[subject] = own
        elif isinstance(own, list):
            merged[subject] = merged[subject] + [new for new in own if new not in merged[subject]]
        elif own != merged[subject]:
            raise ValueError(
                f"'{subject}' and 'sub-{subject}' are one subject, so keep one of them"
            )
    return merged


Name = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=100, pattern=r"^[^\x00-\x1f]*$"
    ),
]
Names = Annotated[list[Name], BeforeValidator(_as_list), AfterValidator(_distinct)]
Subjects = Annotated[Names, AfterValidator(_without_prefix)]
Interval = Annotated[tuple[float, float], AfterValidator(_ascending)]
Band = Annotated[tuple[float, float], AfterValidator(_band)]


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )
