"""The settings that all analyses share."""

from typing import Any, Literal, Self

from pydantic import (
    model_validator,
)

from sylvian.recipes.cleaning import Cleaning
from sylvian.recipes.cleaning.components import ComponentChoice
from sylvian.recipes.keys import Name, Names, Settings, Subjects, setting
from sylvian.recipes.robustness import Robustness

MAX_CONDITIONS = 12
MAX_SURROGATES = 10_000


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


def sensor_space_for_sites(value: Any) -> Any:
    """For recipes with `sites`: one that names some, and no space, means sensor space."""
    has_sites = isinstance(value, dict) and value.get("sites")
    return {"space": "sensor"} | value if has_sites else value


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
    exclude_subjects: Subjects = setting(
        [],
        "Leave out",
        "Subjects to leave out. The methods text names them.",
        group="Data",
        choices="subjects",
        tables=True,
    )
    cleaning: Cleaning = setting(
        "paper",
        "Cleaning",
        "paper takes the steps of the analysis's paper, and skips those that the data cannot "
        "support. none takes the data as it is. A list of steps runs in its order.",
        group="Cleaning",
        widget="steps",
    )
    component_choices: dict[Name, ComponentChoice] = setting(
        {},
        "Reviewed components",
        "For each subject whose ICA was reviewed, the components to remove. The review writes it.",
        group="Cleaning",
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
    robustness: Robustness = setting(
        Robustness(),
        "Robustness check",
        "Repeats the headline effect under other settings. A result's page can write it.",
        group="Advanced",
        widget="hidden",
        tables=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _no_steps_is_none(cls, value: Any) -> Any:
        if isinstance(value, dict) and value.get("cleaning", "") in (None, [], "None"):
            return value | {"cleaning": "none"}
        return value

    @classmethod
    def follow_ups(cls) -> dict[str, str]:
        """The sections that a finished result offers to add: key -> label."""
        hints = {key: field.json_schema_extra for key, field in cls.model_fields.items()}
        return {
            key: str(own["follow_up"])
            for key, own in hints.items()
            if isinstance(own, dict) and "follow_up" in own
        }

    @classmethod
    def checks(cls) -> list[str]:
        """The keys that add to a result, and change none of its findings."""
        return ["robustness", *cls.follow_ups()]

    def as_dict(self) -> dict[str, Any]:
        """Every key, defaults included, as plain JSON values."""
        return self.model_dump(mode="json")

    def changed(self, **changes: Any) -> Self:
        return self.model_validate(self.as_dict() | changes)
