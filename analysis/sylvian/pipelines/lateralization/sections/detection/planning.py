"""The steps of this section, and what it refuses."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NoReturn

from sylvian.engine.steps import Stage, Step
from sylvian.errors import Problem, RecipeError, list_names, suggest
from sylvian.pipelines.common_checks import kinds_of
from sylvian.pipelines.lateralization.edges import Edge, sensor_regions
from sylvian.pipelines.lateralization.regions.planning import (
    PlannedRegions,
    plan_regions,
    with_defaults,
)
from sylvian.pipelines.lateralization.sections.detection.settings import POOL_SHARE, Detection
from sylvian.pipelines.lateralization.sections.setup import Setup
from sylvian.spectra.morlet import band_frequencies
from sylvian.stages.anatomy.planning import add_head_model, source_types

PLANTING = Stage("planting", "Planted couplings", f"{__package__}.planting:run", version=1)
DETECTION = Stage("detection", "Power curves", f"{__package__}.gathering:run", version=2)

_FEWEST_TRIALS = 5


def plan(setup: Setup) -> list[Step]:
    """Returns the steps that leave a `Part`."""
    recipe, graph = setup.recipe, setup.graph
    if not recipe.detection.include:
        if recipe.detection != Detection():
            graph.warnings.append(
                "The settings under 'detection' were not used: they need 'include: true'."
            )
        return []
    if not setup.subjects:
        _refuse("", "A table has no signals to plant a coupling in. Run this on the recordings.")
    if len(recipe.windows) < 2:
        _refuse("", "A planted switch needs two windows. Add one.")
    edges = {Edge(*pair).name: pair for pair in recipe.connections}
    settings = _completed(setup, edges)
    pair, band = edges[str(settings.connection)], recipe.bands[str(settings.band)]
    planted = _in_sources(setup, settings.regions or pair)
    if recipe.space == "source":
        sensors, measured = "", _in_sources(setup, pair)
        signals = recipe.model_dump(include={"beamformer", "region_signal", "regularization"})
        signals["areas"] = measured.settings["areas"]
    else:
        sensors, measured = _add_head_models(setup), planted
        signals = {"channels": [sensor_regions(recipe)[name] for name in pair]}

    moving = recipe.behaviour.include and recipe.behaviour.move_windows
    timed_by = {"span", "windows", "measure", *("behaviour", "expected_onset") * moving}
    timing = recipe.model_dump(include=timed_by)
    shared = settings.model_dump(
        include={"condition", "direction", "lag", "source_power", "strengths", "repeats"}
    )
    shared |= {"band": band, "timing": timing, "trial_counts": settings.trials}
    shared |= {"areas": planted.settings["areas"]}
    shared |= recipe.model_dump(include={"subtract_evoked", "cycles_per_hz"})
    needs = []
    for subject, steps in setup.subjects.items():
        earlier = [steps.epochs, graph.step("head-model", subject)]
        earlier += [steps.clean if sensors else graph.step("regions", subject)]
        annotations = (*planted.annotations[subject], *measured.annotations[subject])
        size = graph.trial_bytes[subject]
        planting = graph.add(
            PLANTING,
            shared | {"signals": signals | ({"clean": steps.clean.name} if sensors else {})},
            subject=subject,
            inputs=list({each.path: each for each in annotations}.values()),
            needs=[*earlier, *setup.roster * moving],
            seed=recipe.seed,
            cost=_cost(setup, settings, subject, band),
            memory=size * (8 if signals.get("beamformer") == "lcmv" else 1),
        )
        needs += [planting, graph.step("connectivity", subject), *earlier[1:2] * bool(sensors)]

    levels = {"condition": [*recipe.conditions], "band": [*recipe.bands], "connection": [*edges]}
    group: dict[str, Any] = {"detection": settings, "subjects": setup.labels, "timing": timing}
    group["cell"] = [known.index(getattr(settings, key)) for key, known in levels.items()]
    group |= {"predicted": recipe.direction, "alpha": recipe.alpha, "sensors": sensors}
    cost = 2 + len(setup.labels) * settings.repeats * (len(settings.strengths) + 2) / 1000
    return [graph.add(DETECTION, group, needs=[*needs, *setup.roster], seed=recipe.seed, cost=cost)]


def _completed(setup: Setup, edges: dict[str, tuple[str, str]]) -> Detection:
    """With what was left empty filled in from the rest of the recipe and from the data."""
    recipe, asked = setup.recipe, setup.recipe.detection
    condition = _one_of(recipe.conditions, asked.condition, "condition")
    connection = _one_of(edges, asked.connection, "connection")
    counts = [_count_trials(setup, subject, condition) for subject in setup.subjects]
    if beyond := [str(count) for count in asked.trials if count > max(counts)]:
        _refuse(
            "trials",
            f"No subject has {list_names(beyond)} trials of {condition}, and trials are never "
            f"invented. Ask for at most {max(counts)}.",
        )
    most = len(counts) * asked.repeats // POOL_SHARE
    if asked.subjects and asked.subjects[-1] > most:
        _refuse(
            "subjects",
            f"With {asked.repeats} repeats of {len(counts)} subjects, the curve reaches {most} "
            "subjects. Ask for fewer, or raise the repeats.",
        )
    usual = [count for count in (min(counts) // 4, min(counts) // 2) if count >= _FEWEST_TRIALS]
    predicted = "left-to-right" if recipe.direction == "two-sided" else recipe.direction
    filled = {"condition": condition, "connection": connection, "trials": asked.trials or usual}
    filled |= {"band": _one_of(recipe.bands, asked.band, "band")}
    filled |= {"direction": asked.direction or predicted}
    return asked.model_copy(update=filled | {"regions": asked.regions or edges[connection]})


def _one_of(known: Iterable[str], asked: str | None, key: str) -> str:
    if asked is not None and asked not in known:
        _refuse(key, f"The recipe has no {key} '{asked}'. {suggest(asked, known)}")
    return asked or next(iter(known))


def _in_sources(setup: Setup, pair: Sequence[str]) -> PlannedRegions:
    """The two regions as source space would define them. Its warnings are not about this recipe."""
    recordings = [each.source for steps in setup.subjects.values() for each in steps.chosen]
    try:
        recipe = with_defaults(setup.recipe.changed(space="source", connections=[pair], fine=False))
        return plan_regions(recipe, recordings, replace(setup.graph, warnings=[]))
    except RecipeError as error:
        _refuse(
            "regions", f"Name two regions of the brain to plant in. {error.problems[0].message}"
        )


def _add_head_models(setup: Setup) -> str:
    """For sensor space, which has none of its own. Returns the kind of its sensors."""
    recordings = [each.source for steps in setup.subjects.values() for each in steps.chosen]
    regions = sensor_regions(setup.recipe).values()
    kinds, others = kinds_of([name for own in regions for name in (*own.lh, *own.rh)], recordings)
    if others or set(kinds) not in ({"eeg"}, {"mag", "grad"}):
        _refuse(
            "",
            "Planting needs a forward model, so the regions' channels must all be MEG or all be "
            "scalp EEG. Choose such channels, or turn this off.",
        )
    sensors = "eeg" if "eeg" in kinds else "meg"
    anatomy = setup.recipe.anatomy.model_copy(update={"sensors": sensors})
    try:
        types = source_types(anatomy, recordings, replace(setup.graph, warnings=[]))
    except RecipeError as error:
        cause = error.problems[0].message
        for remedy in (" Use sensor space.", " use sensor space,"):  # it is in use already
            cause = cause.replace(remedy, "")
        _refuse("", f"Planting needs a head model, even in sensor space. {cause}")
    for steps in setup.subjects.values():
        sources = [each.source for each in steps.chosen]
        add_head_model(setup.graph, anatomy, sources, types, steps.for_head_model)
    return sensors


def _cost(setup: Setup, settings: Detection, subject: str, band: Sequence[float]) -> float:
    recipe = setup.recipe
    fits = (len(settings.strengths) + 2) * (len(settings.trials) + 1)
    times = (recipe.span[1] - recipe.span[0]) * setup.sfreq
    trials = _count_trials(setup, subject, str(settings.condition))
    measuring = trials * times * len(band_frequencies(*band)) * 3e-8
    turning = setup.graph.trial_bytes[subject] * 2e-9
    fitting = 0.012 * (recipe.space == "source")
    return 1 + settings.repeats * (turning + fits * (fitting + measuring))


def _count_trials(setup: Setup, subject: str, condition: str) -> int:
    return sum(each.count(condition) for each in setup.subjects[subject].chosen)


def _refuse(key: str, message: str) -> NoReturn:
    raise RecipeError(Problem(f"detection.{key}".rstrip("."), message)) from None
