"""The settings of a robustness check, which any analysis can have."""

from typing import Annotated

from pydantic import Field, JsonValue, StringConstraints

from sylvian.recipes.keys import Name, Settings, setting

MAX_CHOICES = 8
MAX_OPTIONS = 25  # of one choice
MAX_VARIANTS = 1000
MAX_RERUNS = 48  # variants that need steps of their own

Choice = Annotated[str, StringConstraints(min_length=1, max_length=400, pattern=r"^[^\x00-\x1f]*$")]
Options = Annotated[list[JsonValue], Field(min_length=1, max_length=MAX_OPTIONS)]


class Robustness(Settings):
    vary: dict[Choice, Options] = setting(
        {},
        "Settings to vary",
        "Dotted keys of this recipe, each with the values to try besides its own. Every "
        "combination is run. A pair's halves are KEY.start and KEY.end, and keys joined by ' + ' "
        "take each value together. Left empty, there is no check.",
        max_length=MAX_CHOICES,
    )
    effect: dict[Name, Name] = setting(
        {},
        "Effect",
        "Which headline effect to follow, such as {condition: covert}. By default the first.",
    )
    permutations: int = setting(
        5000, "Permutations", "Sign flips for the joint test.", ge=100, le=100_000
    )
