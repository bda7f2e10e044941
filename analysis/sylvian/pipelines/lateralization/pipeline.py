"""The lateralization analysis as a graph of steps."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from sylvian.connectivity.draws import null_draws, surrogates_per_signal
from sylvian.engine.steps import Graph, Sizes, Stage, Step
from sylvian.errors import Problem, RecipeError, list_names
from sylvian.io.inputs import Input
from sylvian.pipelines import Pipeline
from sylvian.pipelines.accounting import account_of
from sylvian.pipelines.common_checks import common_rate, kinds_of, warn_of_copies
from sylvian.pipelines.lateralization import checks, doubts
from sylvian.pipelines.lateralization.edges import Edge, regions_of
from sylvian.pipelines.lateralization.recipe import PAPER_CLEANING, LateralizationRecipe
from sylvian.pipelines.lateralization.regions.planning import (
    PlannedRegions,
    plan_regions,
    with_defaults,
)
from sylvian.pipelines.lateralization.sections.behaviour import planning as behaviour
from sylvian.pipelines.lateralization.sections.detection import planning as detection
from sylvian.pipelines.lateralization.sections.evoked import planning as evoked
from sylvian.pipelines.lateralization.sections.setup import Setup, SubjectSteps
from sylvian.pipelines.lateralization.sections.spectra import planning as spectra
from sylvian.recipes.conditions import Selection, default_conditions, select_trials
from sylvian.stages.anatomy.planning import add_head_model, source_types
from sylvian.stages.cleaning.planning import (
    Cleaned,
    Cut,
    add_cleaning,
    with_ica_in_average_reference,
    with_steps_spelled_out,
)

_STEPS = "sylvian.pipelines.lateralization.steps"
EPOCHS = Stage("epochs", "Epochs", f"{_STEPS}.epochs:run", version=3, sizes=Sizes(share=1))
CONNECTIVITY = Stage("connectivity", "Connectivity", f"{_STEPS}.connectivity:run", version=1)
SURROGATES = Stage("surrogates", "Surrogate test", f"{_STEPS}.surrogates:run", version=2)
GROUP = Stage(
    "group", "Group statistics", f"{_STEPS}.group:run", version=4, sizes=Sizes(megabytes=4)
)


def plan(
    recipe: LateralizationRecipe, inputs: Sequence[Input], graph: Graph
) -> LateralizationRecipe:
    tables = [source for source in inputs if source.contents.kind == "table"]
    recordings = [source for source in inputs if source.contents.kind != "table"]
    muscles = evoked.muscle_recordings(recipe, recordings)
    if len(muscles) == len(inputs):  # then the recipe's regions can only be their channels
        muscles = []
    recordings = [source for source in recordings if source not in muscles]
    doubts.warn_of_overlap(recipe, graph.warnings)
    if recordings:
        if tables:
            unused = list_names(table.name for table in tables)
            graph.warnings.append(f"The recordings were analysed, and not the table {unused}.")
        return _plan_recordings(recipe, recordings, muscles, graph)

    checks.check_tables(recipe, tables)
    doubts.warn_of_unused_with_tables(recipe, graph.warnings)
    named = dict.fromkeys(label for table in tables for label in table.subjects)
    labels = [label for label in named if label not in recipe.exclude_subjects]
    setup = Setup(recipe, graph, labels, muscle_recordings=muscles)
    cost = 3 + sum(table.contents.n_rows for table in tables) * 2e-5
    _add_group(setup, tables, [], {}, cost)
    return recipe


def _plan_recordings(
    recipe: LateralizationRecipe, recordings: Sequence[Input], muscles: list[Input], graph: Graph
) -> LateralizationRecipe:
    for source in (source for source in recordings if not source.subject):
        raise RecipeError(Problem("", f"{source.name} has no subject. Give it one."))
    if not recipe.conditions:
        recipe = recipe.model_copy(update={"conditions": default_conditions(recordings)})
    recipe = with_steps_spelled_out(with_defaults(recipe), PAPER_CLEANING)
    subjects = select_trials(recipe.conditions, recordings, graph.warnings)
    used = [selection.source for chosen in subjects.values() for selection in chosen]

    types = source_types(recipe.anatomy, used, graph) if recipe.space == "source" else []
    if types == ["eeg"]:
        recipe = with_ica_in_average_reference(recipe)
    regions = plan_regions(recipe, used, graph)
    sfreq = common_rate(recipe.sfreq, used)
    epoch = checks.available_epoch(recipe, used, sfreq, graph.warnings)
    checks.check_sampling(recipe, sfreq, epoch, graph.warnings)
    checks.check_surrogates(recipe, sfreq, len(regions.edges), graph.warnings)
    warn_of_copies(used, graph.warnings)
    doubts.warn_of_few_events(subjects, graph.warnings)

    types, others = (types, []) if types else kinds_of(regions.channels, used)
    if "eeg" in types:
        doubts.warn_of_mistyped_channels(recipe, used, graph.warnings)
    cut = Cut(list(recipe.conditions), epoch, sfreq, types, others)
    cleaning = add_cleaning(graph, recipe, subjects, cut)
    checks.check_filters(recipe, cleaning.applied, sfreq, graph.warnings)
    setup = Setup(recipe, graph, list(subjects), {}, muscles, sfreq, epoch)
    for subject, chosen in subjects.items():
        signals = _add_region_signals(setup, chosen, cleaning.subjects[subject], types, regions)
        _add_connectivity(recipe, signals, regions.edges, _count_trials(chosen), graph)
    cells = len(regions.edges) * len(recipe.bands) * len(recipe.conditions)
    _add_group(setup, used, regions.edges, cleaning.account(), 1 + len(subjects) * cells / 200)
    return recipe


def _add_region_signals(
    setup: Setup,
    chosen: Sequence[Selection],
    cleaned: Cleaned,
    types: list[str],
    regions: PlannedRegions,
) -> Step:
    recipe, graph, subject = setup.recipe, setup.graph, str(cleaned.step.subject)
    settings = recipe.model_dump(include={"standardize", "subtract_evoked", "equalize_trials"})
    settings |= {"conditions": list(recipe.conditions), "types": types}
    settings |= {"channels": regions.channels or None}
    cost = 0.2 + (recipe.space == "source") * _count_trials(chosen) / 400
    needs = [graph.add(EPOCHS, settings, subject=subject, needs=cleaned.stages, cost=cost)]
    head = None
    if recipe.space == "source":
        sources = [selection.source for selection in chosen]
        head = add_head_model(graph, recipe.anatomy, sources, types, cleaned.for_head_model)
        needs.append(head)
    setup.subjects[subject] = SubjectSteps(
        chosen, cleaned.step, needs[0], head, types, cleaned.for_head_model
    )
    return graph.add(
        regions.stage,
        regions.settings,
        subject=subject,
        inputs=regions.annotations.get(subject, ()),
        needs=needs,
        cost=cost,
    )


def _add_connectivity(
    recipe: LateralizationRecipe, signals: Step, edges: list[Edge], n_trials: int, graph: Graph
) -> None:
    pairs = [(edge.first, edge.second) for edge in edges]
    shared: dict[str, Any] = {"edges": pairs, "bands": recipe.bands, "span": recipe.span}
    shared |= {"cycles_per_hz": recipe.cycles_per_hz}
    trials = 2 * n_trials * len(recipe.bands)
    settings = shared | {"extra_measures": sorted(set(recipe.extra_measures))}
    cost = 1 + trials * len(edges) * 3e-5
    graph.add(CONNECTIVITY, settings, subject=signals.subject, needs=[signals], cost=cost)
    count, scheme = recipe.surrogates.count, recipe.surrogates.scheme
    if count:
        drawing = len(regions_of(edges)) * surrogates_per_signal(count, scheme) * 1e-4
        measuring = len(edges) * null_draws(count, scheme) * 2e-7
        drawn = {"count": count, "scheme": scheme, "kernels": recipe.surrogate_kernels}
        graph.add(
            SURROGATES,
            shared | drawn | {"subtract_evoked": recipe.subtract_evoked},
            subject=signals.subject,
            needs=[signals],
            seed=recipe.seed,
            cost=2 + trials * (drawing + measuring),
        )


def _add_group(
    setup: Setup, inputs: Sequence[Input], edges: list[Edge], cleaning: dict[str, Any], cost: float
) -> None:
    recipe, graph = setup.recipe, setup.graph
    setup.roster = behaviour.plan_roster(setup)
    sections = [*setup.roster, *evoked.plan(setup), *behaviour.plan(setup), *spectra.plan(setup)]
    sections += detection.plan(setup)
    # The methods text describes every setting, so this step reads the whole recipe. Detection
    # writes its own.
    settings = {
        "recipe": {key: own for key, own in recipe.as_dict().items() if key != "detection"},
        "subjects": setup.labels,
        "edges": [asdict(edge) for edge in edges],
        "simulated": any(source.contents.simulated for source in inputs),
        "account": account_of(inputs, graph.left_out, recipe.conditions),
        "cleaning": cleaning,
        "sections": [step.name for step in sections],
    }
    tables = [source for source in inputs if source.contents.kind == "table"]
    graph.add(GROUP, settings, inputs=tables, needs=list(graph.steps), seed=recipe.seed, cost=cost)


def _count_trials(chosen: Sequence[Selection]) -> int:
    return sum(selection.count(name) for selection in chosen for name in selection.events)


def _attachments(recipe: LateralizationRecipe, formats: set[str]) -> Iterator[str]:
    if recipe.emg.include:
        yield "averages"
    if recipe.behaviour.include:
        # Unasked, sound counts only where other such files turn out to hold onsets.
        kinds = {"textgrid", "audio", "events"} & formats | {"onsets"}
        asked = {"auto": kinds, "table": {"onsets"}}
        yield from asked.get(recipe.behaviour.source, {recipe.behaviour.source, "events"})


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
    paper_cleaning=PAPER_CLEANING,
    attachments=_attachments,
)
