"""The settings that all analyses share."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    model_validator,
)

MAX_CONDITIONS = 12
MAX_SURROGATES = 10_000
_HINTS = ("widget", "unit", "when", "tables", "choices", "propose")


def setting(default: Any, title: str, description: str, *, group: str = "", **extra: Any) -> Any:
    """Declare a recipe key. The form and the reference page are made from what is given here.

    `widget="hidden"` keeps a key off the form, `unit` labels a number, `when` shows the key only
    while others have the given values, and `tables` marks a key that still matters when the input
    is a table. `choices` says what to pick from: the data's "events", "tasks", "channels" or
    "subjects", or the names that a "module:function" gives for the form's values and the inputs.
    `propose` is a "module:function" that gives the form's starting value for the inputs. Other
    keywords go to pydantic's `Field`.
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


def _distinct(names: list[str]) -> list[str]:
    return list(dict.fromkeys(names))


def _without_prefix(labels: list[str]) -> list[str]:
    return _distinct([label.removeprefix("sub-") for label in labels])


Name = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=100, pattern=r"^[^\x00-\x1f]*$"
    ),
]
Names = Annotated[list[Name], BeforeValidator(_as_list), AfterValidator(_distinct)]
Interval = Annotated[tuple[float, float], AfterValidator(_ascending)]
Band = Annotated[tuple[float, float], AfterValidator(_band)]


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )


class Condition(Settings):
    """The trials of one condition. A plain list in a recipe stands for `events`."""

    events: Names = setting(
        [], "Events", "Events that start a trial. Empty takes every event.", choices="events"
    )
    task: Name | None = setting(
        None, "Task", "Take trials only from recordings of this task.", choices="tasks"
    )

    @model_validator(mode="before")
    @classmethod
    def _from_events(cls, value: Any) -> Any:
        return value if isinstance(value, dict | Condition) else {"events": value or []}


class Surrogates(Settings):
    count: int = setting(
        1000,
        "Surrogates",
        "Draws from the null for each subject. 0 skips the test and the prevalence.",
        ge=0,
        le=MAX_SURROGATES,
    )
    scheme: Literal["crossed", "independent"] = setting(
        "crossed",
        "Scheme",
        "crossed pairs every surrogate of one signal with every surrogate of the other, so 32 of "
        "each give 1,024 draws. independent makes a new pair for each draw and is far slower.",
    )


class Recipe(Settings):
    """The base of every analysis's recipe."""

    analysis: str
    version: int = setting(
        1, "Format version", "The version of the recipe format.", widget="hidden", ge=1, le=1
    )
    conditions: dict[Name, Condition] = setting(
        {},
        "Conditions",
        "Each condition and the events that start its trials. Left empty, each task is a "
        "condition, or each event name where there is only one task.",
        group="Data",
        propose="sylvian.recipes.conditions:default_conditions",
        max_length=MAX_CONDITIONS,
    )
    exclude_subjects: Annotated[Names, AfterValidator(_without_prefix)] = setting(
        [],
        "Leave out",
        "Subjects to leave out. The methods text names them.",
        group="Data",
        choices="subjects",
        tables=True,
    )
    cleaning: Literal["none"] = setting(
        "none",
        "Cleaning",
        "none applies no filter, reference or rejection, so give data that is already clean.",
        group="Data",
        widget="hidden",
    )
    seed: int = setting(
        1,
        "Seed",
        "Fixes every random draw, so that the same recipe gives the same numbers.",
        group="Advanced",
        tables=True,
        ge=0,
    )

    @model_validator(mode="before")
    @classmethod
    def _no_steps_is_none(cls, value: Any) -> Any:
        if isinstance(value, dict) and value.get("cleaning", "none") in (None, [], "None"):
            return value | {"cleaning": "none"}
        return value

    def as_dict(self) -> dict[str, Any]:
        """Every key, defaults included, as plain JSON values."""
        return self.model_dump(mode="json")

    def changed(self, **changes: Any) -> Self:
        return self.model_validate(self.as_dict() | changes)
