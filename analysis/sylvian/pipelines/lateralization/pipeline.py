"""The lateralization analysis as a graph of steps."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sylvian.connectivity.draws import null_draws, surrogates_per_signal
from sylvian.engine.steps import Graph, Stage, Step
from sylvian.errors import Problem, RecipeError, list_names
from sylvian.io.inputs import Input
from sylvian.pipelines import Pipeline
from sylvian.pipelines.accounting import account_of
from sylvian.pipelines.lateralization import checks, doubts
from sylvian.pipelines.lateralization.edges import (
    Edge,
    channel_parcels,
    list_edges,
    regions_of,
    sensor_regions,
    unknown_region,
)
from sylvian.pipelines.lateralization.recipe import DEFAULT_REGULARIZATION, LateralizationRecipe
from sylvian.recipes.conditions import Selection, default_conditions, select_trials
from sylvian.sources.parcels import PARCELS, REGIONS

_STEPS = "sylvian.pipelines.lateralization.steps"
EPOCHS = Stage("epochs", "Epochs", f"{_STEPS}.epochs:run", version=2)
HEAD_MODEL = Stage("head-model", "Head model", f"{_STEPS}.head_model:run", version=1)
SOURCE_REGIONS = Stage("regions", "Region signals", f"{_STEPS}.source_regions:run", version=1)
SENSOR_REGIONS = Stage("regions", "Region signals", f"{_STEPS}.sensor_regions:run", version=1)
CONNECTIVITY = Stage("connectivity", "Connectivity", f"{_STEPS}.connectivity:run", version=1)
SURROGATES = Stage("surrogates", "Surrogate test", f"{_STEPS}.surrogates:run", version=1)
GROUP = Stage("group", "Group statistics", f"{_STEPS}.group:run", version=2)


def plan(
    recipe: LateralizationRecipe, inputs: Sequence[Input], graph: Graph
) -> LateralizationRecipe:
    tables = [source for source in inputs if source.contents.kind == "table"]
    recordings = [source for source in inputs if source.contents.kind != "table"]
    doubts.warn_of_overlap(recipe, graph.warnings)
    if recordings:
        if tables:
            unused = list_names(table.name for table in tables)
            graph.warnings.append(f"The recordings were analysed, and not the table {unused}.")
        return _plan_recordings(recipe, recordings, graph)

    checks.check_tables(recipe, tables)
    doubts.warn_of_unused_with_tables(recipe, graph.warnings)
    settings = _group_settings(recipe, tables, [], graph)
    cost = 3 + sum(table.contents.n_rows for table in tables) * 2e-5
    graph.add(GROUP, settings, inputs=tables, seed=recipe.seed, cost=cost)
    return recipe


def _plan_recordings(
    recipe: LateralizationRecipe, recordings: Sequence[Input], graph: Graph
) -> LateralizationRecipe:
    for source in (source for source in recordings if not source.subject):
        raise RecipeError(Problem("", f"{source.name} has no subject. Give it one."))
    if not recipe.conditions:
        recipe = recipe.model_copy(update={"conditions": default_conditions(recordings)})
    if recipe.space == "source" and recipe.regularization is None:
        recipe = recipe.changed(regularization=DEFAULT_REGULARIZATION[recipe.region_signal])
    subjects = select_trials(recipe.conditions, recordings, graph.warnings)
    used = [selection.source for chosen in subjects.values() for selection in chosen]

    edges, region_settings = _regions(recipe, used)
    sfreq = checks.common_rate(recipe, used)
    epoch = checks.available_epoch(recipe, used, sfreq, graph.warnings)
    checks.check_sampling(recipe, sfreq, epoch, graph.warnings)
    checks.check_surrogates(recipe, sfreq, len(edges), graph.warnings)
    doubts.warn_of_copies(used, graph.warnings)
    if recipe.space == "source":
        doubts.warn_of_source_settings(recipe, graph.warnings)
    else:
        doubts.warn_of_swapped_sides(sensor_regions(recipe), graph.warnings)
    doubts.warn_of_few_events(subjects, graph.warnings)

    trial_settings = recipe.model_dump(
        include={"standardize", "subtract_evoked", "equalize_trials"}
    )
    trial_settings |= {"conditions": list(recipe.conditions), "epoch": epoch, "sfreq": sfreq}
    for subject, chosen in subjects.items():
        signals = _add_region_signals(
            recipe, subject, chosen, trial_settings, region_settings, graph
        )
        _add_connectivity(recipe, signals, edges, _count_trials(chosen), graph)
    cost = 5 + len(subjects) * len(edges) * len(recipe.bands) * len(recipe.conditions) / 200
    settings = _group_settings(recipe, used, edges, graph)
    graph.add(GROUP, settings, needs=list(graph.steps), seed=recipe.seed, cost=cost)
    return recipe


def _regions(
    recipe: LateralizationRecipe, recordings: Sequence[Input]
) -> tuple[list[Edge], dict[str, Any]]:
    """The edges to measure, and the settings of the step that makes their signals."""
    if recipe.space == "sensor":
        regions = sensor_regions(recipe)
        checks.check_channels(recipe, regions, recordings)
        parcels = {name: channel_parcels(region) for name, region in regions.items()}
        edges = list_edges(recipe, {name: list(own) for name, own in parcels.items()})
        for own in parcels.values() if recipe.fine else ():
            regions |= own
        return edges, {"regions": regions, "bands": recipe.bands}

    from sylvian.sources.atlas import atlas_fingerprint

    known = {**{parcel: (parcel,) for parcel in PARCELS}, **REGIONS}
    checks.check_source_space(recordings)
    for name in (name for pair in recipe.connections for name in pair if name not in known):
        raise RecipeError(unknown_region(name, [*REGIONS, *PARCELS]))
    for first, second in recipe.connections:
        if set(known[first]) & set(known[second]):
            raise RecipeError(Problem("connections", f"{first} and {second} overlap."))
    edges = list_edges(recipe, known)
    settings = recipe.model_dump(include={"atlas", "bands", "region_signal", "regularization"})
    with checks.blaming("atlas"):
        settings["fingerprint"] = atlas_fingerprint(recipe.atlas)
    return edges, settings | {"regions": regions_of(edges)}


def _add_region_signals(
    recipe: LateralizationRecipe,
    subject: str,
    chosen: Sequence[Selection],
    trial_settings: dict[str, Any],
    region_settings: dict[str, Any],
    graph: Graph,
) -> Step:
    sources = [selection.source for selection in chosen]
    in_source_space = recipe.space == "source"
    regions = () if in_source_space else region_settings["regions"].values()
    channels = sorted({name for region in regions for name in (*region.lh, *region.rh)})
    settings = trial_settings | {"events": [s.events for s in chosen], "channels": channels or None}
    cost = 2 + in_source_space * _count_trials(chosen) / 100
    needs = [graph.add(EPOCHS, settings, subject=subject, inputs=sources, cost=cost)]
    if in_source_space:
        needs.append(graph.add(HEAD_MODEL, {}, subject=subject, inputs=sources, cost=5))
    stage = SOURCE_REGIONS if in_source_space else SENSOR_REGIONS
    return graph.add(stage, region_settings, subject=subject, needs=needs, cost=cost)


def _add_connectivity(
    recipe: LateralizationRecipe, signals: Step, edges: list[Edge], n_trials: int, graph: Graph
) -> None:
    pairs = [(edge.first, edge.second) for edge in edges]
    shared = {"edges": pairs, "bands": recipe.bands, "span": recipe.span}
    trials = 2 * n_trials * len(recipe.bands)
    settings = shared | {"extra_measures": sorted(set(recipe.extra_measures))}
    cost = 1 + trials * len(edges) * 3e-5
    graph.add(CONNECTIVITY, settings, subject=signals.subject, needs=[signals], cost=cost)
    count, scheme = recipe.surrogates.count, recipe.surrogates.scheme
    if count:
        drawing = len(regions_of(edges)) * surrogates_per_signal(count, scheme) * 1e-4
        measuring = len(edges) * null_draws(count, scheme) * 2e-7
        graph.add(
            SURROGATES,
            shared | {"count": count, "scheme": scheme, "subtract_evoked": recipe.subtract_evoked},
            subject=signals.subject,
            needs=[signals],
            seed=recipe.seed,
            cost=2 + trials * (drawing + measuring),
        )


def _group_settings(
    recipe: LateralizationRecipe, inputs: Sequence[Input], edges: list[Edge], graph: Graph
) -> dict[str, Any]:
    # The methods text describes every setting, so this step reads the whole recipe.
    return {
        "recipe": recipe.as_dict(),
        "edges": [asdict(edge) for edge in edges],
        "simulated": any(source.contents.simulated for source in inputs),
        "account": account_of(inputs, graph.left_out, recipe.conditions),
    }


def _count_trials(chosen: Sequence[Selection]) -> int:
    return sum(selection.count(name) for selection in chosen for name in selection.events)


PIPELINE = Pipeline(
    name="lateralization",
    title="Lateralization",
    description=(
        "Which hemisphere carries the phase coupling between two regions, and when it switches "
        "(Mantegna, Orpella and Poeppel, 2025)."
    ),
    recipe=LateralizationRecipe,
    plan=plan,
    simulator="sylvian.pipelines.lateralization.simulation:simulate",
)
