"""The steps of this phase."""

from math import comb

from sylvian.engine.steps import Stage, Step
from sylvian.errors import Problem, RecipeError
from sylvian.pipelines.kinematic_rsa.recipe import KinematicRsaRecipe
from sylvian.pipelines.kinematic_rsa.rsa.feature_tables import table_columns, tables_of
from sylvian.pipelines.kinematic_rsa.rsa.settings import FEWEST_IN_A_PARTITION
from sylvian.pipelines.kinematic_rsa.setup import Setup
from sylvian.stages.kinematics.feeds import gestures_of
from sylvian.timing import in_span

_HERE = "sylvian.pipelines.kinematic_rsa.rsa"
PARTITIONS = Stage("rsa-partitions", "Partitions", f"{_HERE}.partitioning:run", version=2)
MAPS = Stage("rsa-maps", "Similarity maps", f"{_HERE}.subject:run_maps", version=2)
SURROGATES = Stage(
    "rsa-surrogates", "Shifted movements", f"{_HERE}.subject:run_surrogates", version=1
)
GROUP = Stage("rsa-group", "Similarity tests", f"{_HERE}.group:run", version=3)

MAX_DISTANCES = 60_000_000  # in the result, which keeps the neural matrix of every point
_USUAL_MOVEMENTS = 175
_SLOW = 1800  # CPU seconds a subject


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`."""
    recipe = setup.recipe
    if not recipe.rsa.include:
        return []
    _check_size(setup)
    columns = table_columns(setup)
    steps = [step for label in setup.subjects for step in _add_subject(setup, label, columns)]
    if (cost := _surrogate_cost(setup)) > _SLOW:
        setup.graph.warnings.append(
            f"The test of each subject may take {cost / 3600:.1f} CPU-hours a subject. Fewer "
            "sites, surrogates or repeats, or a longer time step, make it quicker."
        )
    settings = {
        "subjects": list(setup.subjects),
        "conditions": list(recipe.conditions),
        "grid": setup.grid,
        "rsa": recipe.rsa,
        "shrinkage": recipe.classifier.shrinkage,
        "lock": recipe.gesture.lock,
        "bands": recipe.bands,
        "span": recipe.span,
        "alpha": recipe.alpha,
        "permutations": recipe.clusters.permutations,
        "surrogates": recipe.surrogates.count,
    }
    cost = 2 + len(setup.subjects) * len(recipe.conditions) / 10
    return [setup.graph.add(GROUP, settings, needs=steps, seed=recipe.seed, cost=cost)]


def fewest_movements(recipe: KinematicRsaRecipe) -> int:
    """That each condition of each subject needs."""
    return FEWEST_IN_A_PARTITION * recipe.rsa.partitions if recipe.rsa.include else 10


def _add_subject(setup: Setup, label: str, columns: list[str]) -> list[Step]:
    recipe, graph, rsa = setup.recipe, setup.graph, setup.recipe.rsa
    movements, sites = setup.movements[label], setup.sites[label]
    shared = {"sites": sites.name, "conditions": list(recipe.conditions), "grid": setup.grid}
    tables, readings = tables_of(label, columns, setup)
    locked = {"gesture": next(iter(gestures_of(recipe.gesture))), "phase": recipe.gesture.lock}
    design = {
        "movements": movements.name,
        "models": rsa.all_models,
        "from_tables": {"readings": readings, "locked": locked},
        "partitions": rsa.partitions,
        "folds": recipe.classifier.folds,
        "repeats": recipe.classifier.repeats,
        "remove_drift": rsa.remove_drift,
    }
    partitions = graph.add(
        PARTITIONS,
        shared | design,
        subject=label,
        inputs=tables,
        needs=[movements, sites],
        seed=recipe.seed,
        cost=0.5,
    )
    similarity = rsa.model_dump(include={"distance", "comparison", "remove_drift"})
    shared["similarity"] = similarity | {"shrinkage": recipe.classifier.shrinkage}
    needs, points = [partitions, sites], len(setup.grid.times) * len(setup.grid.frequencies)
    settings = shared | {"models": list(rsa.all_models)}
    cost = 1 + _cost(setup, points)
    steps = [partitions, graph.add(MAPS, settings, subject=label, needs=needs, cost=cost)]
    if count := recipe.surrogates.count:
        settings = shared | {"bands": recipe.bands, "span": recipe.span, "count": count}
        cost = 1 + _surrogate_cost(setup)
        steps.append(
            graph.add(SURROGATES, settings, subject=label, needs=needs, seed=recipe.seed, cost=cost)
        )
    return steps


def _surrogate_cost(setup: Setup) -> float:
    recipe, grid = setup.recipe, setup.grid
    frequencies = sum(in_span(grid.frequencies, band).sum() for band in recipe.bands.values())
    points = int(frequencies * in_span(grid.times, recipe.span).sum())
    return _cost(setup, points * min(recipe.surrogates.count, _USUAL_MOVEMENTS))


def _cost(setup: Setup, points: int) -> float:
    """CPU seconds for the matrices of so many points, from timings of 25 splits and 45 pairs."""
    recipe, sites = setup.recipe, setup.n_sites
    each = 1.5e-6 * sites**1.8 if recipe.rsa.distance == "accuracy" else 1e-5 * sites**1.3
    each *= recipe.classifier.folds * recipe.classifier.repeats / 25
    each *= comb(recipe.rsa.partitions, 2) / 45
    return each * points * len(recipe.conditions) * len(recipe.rsa.all_models)


def _check_size(setup: Setup) -> None:
    rsa, grid = setup.recipe.rsa, setup.grid
    maps = len(setup.recipe.conditions) * len(rsa.all_models)
    count = maps * comb(rsa.partitions, 2) * len(grid.times) * len(grid.frequencies)
    if count > MAX_DISTANCES:
        message = (
            f"The neural matrices of {maps} maps would hold {count:,} distances, and the limit is "
            f"{MAX_DISTANCES:,}. Take fewer partitions or models, a shorter epoch or a longer step."
        )
        raise RecipeError(Problem("rsa.partitions", message))
