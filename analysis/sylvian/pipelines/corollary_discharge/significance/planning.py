"""The steps of this part."""

from typing import Any

from sylvian.engine.steps import Sizes, Stage, Step
from sylvian.pipelines.corollary_discharge.setup import Setup
from sylvian.pipelines.corollary_discharge.significance.settings import reversals

_HERE = "sylvian.pipelines.corollary_discharge.significance"
COUPLING = Stage(
    "coupling",
    "Coupling against chance",
    f"{_HERE}.measuring:run",
    version=1,
    sizes=Sizes(megabytes=9),
)


def plan(setup: Setup) -> list[Step]:
    """No group step: `prototypes` reports the tests."""
    recipe = setup.recipe
    if not (count := recipe.surrogates.count):
        return []
    if (1 + count) * recipe.alpha < 1:
        setup.graph.warnings.append(
            f"With {count} permutations, the paper's test of prototypes cannot reach "
            f"p ≤ {recipe.alpha:g}. A prototype passes it here if no random cluster is as high. "
            "Raise surrogates.count."
        )
    for subject in setup.subjects:
        conditions = [name for name, task in setup.tasks.items() if subject in task.subjects]
        settings = {
            "conditions": conditions,
            "window": recipe.models.window,
            "hop": recipe.models.hop,
            "subtract_evoked": recipe.subtract_evoked,
            "draws": reversals(count, recipe.alpha),
        }
        needs = [setup.graph.step(stage, subject) for stage in ("high-gamma", "models")]
        cost = 2 * len(conditions)
        setup.graph.add(
            COUPLING, settings, subject=subject, needs=needs, seed=recipe.seed, cost=cost
        )
    return []


def steps_to_judge_by(setup: Setup) -> list[Step]:
    """What a step that calls `judge` needs. It needs the recipe's seed as well."""
    return [step for step in setup.graph.steps if step.stage == COUPLING.name]


def criteria(setup: Setup) -> dict[str, Any]:
    """The keywords of `judge`."""
    surrogates = setup.recipe.surrogates
    return {"count": surrogates.count, "shortest": surrogates.shortest, "alpha": setup.recipe.alpha}
