"""The recipe keys of this section."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from sylvian.recipes.keys import Name, Settings, setting

# A cohort never takes more than this share of the plantings, or all cohorts would be alike.
POOL_SHARE = 4

_IN_ORDER = AfterValidator(lambda values: sorted(set(values)))


class Detection(Settings):
    include: bool = setting(
        False, "Include", "Plant couplings in the recordings, and count how often they are found."
    )
    strengths: Annotated[list[Annotated[float, Field(ge=0.01, le=1)]], _IN_ORDER] = setting(
        [0.3, 0.6, 0.9],
        "Strengths",
        "The coherence of the two planted sources while they are coupled: up to 1, where one is a "
        "delayed copy of the other.",
        min_length=1,
        max_length=8,
    )
    source_power: float = setting(
        1.0,
        "Source power",
        "A typical planted source's power in the band, as a multiple of what the recording "
        "already holds with the same field pattern. The result gives it in nAm too.",
        ge=0.001,
        le=100,
    )
    prevalence: float = setting(
        1.0, "Prevalence", "The chance that a subject has the coupling at all.", ge=0.05, le=1
    )
    condition: Name | None = setting(
        None, "Condition", "Where the sources are coupled.", blank="The first"
    )
    band: Name | None = setting(None, "Band", "The band of their rhythm.", blank="The first")
    connection: Name | None = setting(
        None, "Connection", "The one to test, as in premotor-auditory.", blank="The first"
    )
    direction: Literal["left-to-right", "right-to-left"] | None = setting(
        None,
        "Planted switch",
        "From the earlier of the first two windows to the later.",
        blank="As predicted, or else left-to-right",
    )
    lag: float = setting(
        90.0,
        "Phase lag",
        "Of the second source, at the middle of the band. wPLI sees 90 best.",
        unit="degrees",
        ge=0,
        le=180,
    )
    regions: tuple[Name, Name] | None = setting(
        None,
        "Plant in",
        "Two regions or parcels of the brain. Left empty, they are those of the connection.",
    )
    subjects: Annotated[list[Annotated[int, Field(ge=2, le=1000)]], _IN_ORDER] = setting(
        [],
        "Subject counts",
        "Points of the curve besides the study's own. Left empty, they run up to four times that.",
        max_length=12,
    )
    trials: Annotated[list[Annotated[int, Field(ge=5)]], _IN_ORDER] = setting(
        [],
        "Trial counts",
        "Points of the curve besides all trials, none above those recorded. Left empty, they are "
        "a quarter and a half.",
        max_length=6,
    )
    repeats: int = setting(
        16,
        "Repeats",
        "Plantings in each subject. Four times as many halve the intervals.",
        ge=8,
        le=400,
    )
