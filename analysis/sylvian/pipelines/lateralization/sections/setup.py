"""What a section plans its steps from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sylvian.engine.parts import Part
from sylvian.engine.steps import Graph, Step, StepContext
from sylvian.io.inputs import Input
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.recipes.conditions import Selection

ROSTER = "behaviour"  # the group step whose part may list subjects under the fact "excluded"


@dataclass(frozen=True)
class SubjectSteps:
    chosen: Sequence[Selection]
    clean: Step  # leaves `CleanTrials`
    epochs: Step  # leaves the standardized `Trials`, and their `Sensing`
    head_model: Step | None  # in source space
    types: Sequence[str]  # of the channels that are analysed
    for_head_model: Mapping[str, Any]  # what the cleaning changed


@dataclass
class Setup:
    recipe: LateralizationRecipe  # with the defaults that depend on the data
    graph: Graph
    labels: list[str]  # of all subjects
    subjects: dict[str, SubjectSteps] = field(default_factory=dict)  # empty with a table as input
    muscle_recordings: list[Input] = field(default_factory=list)  # EMG from its own amplifier
    sfreq: float = 0.0
    epoch: tuple[float, float] = (0.0, 0.0)
    # A step across subjects needs these, and takes only the subjects that `included` leaves.
    roster: list[Step] = field(default_factory=list)


def included(context: StepContext, subjects: Sequence[str]) -> list[str]:
    """Those of `subjects` that the exclusion rule on speech onsets keeps."""
    if ROSTER not in context.needs:
        return list(subjects)
    excluded = Part.load(context.needs[ROSTER]).facts.get("excluded", [])
    return [subject for subject in subjects if subject not in excluded]
