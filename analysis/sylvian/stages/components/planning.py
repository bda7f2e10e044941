"""The step that fits a subject's ICA, and the choice that belongs to that fit."""

from dataclasses import dataclass
from typing import Any

from sylvian.engine.steps import Graph, Sizes, Stage, Step, digest
from sylvian.errors import list_names
from sylvian.recipes.base import Recipe
from sylvian.recipes.cleaning.components import Ica
from sylvian.recipes.cleaning.step import SubjectData

ICA = Stage("ica", "ICA", "sylvian.stages.components.fitting:run", version=1, sizes=Sizes(copies=5))

_IDLE = (
    "ICA will remove nothing unless its components are reviewed, since nothing can suggest one. "
    "Set its review to wait."
)


@dataclass(frozen=True)
class PlannedFit:
    step: Step
    choice: dict[str, Any] | None  # None takes the suggestions
    awaits_review: bool


def add_fit(graph: Graph, recipe: Recipe, ica: Ica, data: SubjectData, trials: Step) -> PlannedFit:
    """`trials` leaves the `CleanTrials` to decompose."""
    settings = ica.of_fit() | {"types": list(data.types)}
    fit = "fit-" + digest([graph.lineages[trials.name], settings, recipe.seed])[:16]
    cost = 3 + (1 if ica.method == "fastica" else 10) * ica.components / 30
    step = graph.add(
        ICA,
        settings | {"fit": fit},
        subject=trials.subject,
        needs=[trials],
        seed=recipe.seed,
        cost=cost,
    )
    known = {source.subject for source in graph.inputs} | {*recipe.exclude_subjects}
    if strangers := [label for label in recipe.component_choices if label not in known]:
        _warn(graph, f"These ICA reviews are of no subject here: {list_names(strangers)}.")
    choice = recipe.component_choices.get(str(trials.subject))
    if choice is not None and choice.fit == fit:
        return PlannedFit(step, choice.model_dump(mode="json"), awaits_review=False)
    if choice is not None:
        instead = "It waits for a new review" if ica.review == "wait" else "The suggestions apply"
        graph.warnings.append(
            f"The review of subject {trials.subject} was of another ICA fit, and is not used: the "
            f"data, the seed or a setting has changed. {instead}."
        )
    if ica.review == "accept" and not ica.can_suggest(data):
        _warn(graph, _IDLE)
    return PlannedFit(step, None, awaits_review=ica.review == "wait")


def _warn(graph: Graph, warning: str) -> None:
    if warning not in graph.warnings:
        graph.warnings.append(warning)
