"""The steps of this phase."""

from math import ceil, floor
from typing import Any

from sylvian.engine.steps import Stage, Step
from sylvian.errors import Problem, RecipeError
from sylvian.pipelines.kinematic_rsa.localizer.design import Design, Imaging
from sylvian.pipelines.kinematic_rsa.recipe import KinematicRsaRecipe
from sylvian.pipelines.kinematic_rsa.setup import Setup
from sylvian.stages.anatomy.planning import add_head_model
from sylvian.timing import USABLE_SHARE, in_words

_HERE = "sylvian.pipelines.kinematic_rsa.localizer"
SUBSPACE = Stage("subspace", "Covariance", f"{_HERE}.covariance:run", version=1)
IMAGES = Stage("sam", "Source images", f"{_HERE}.imaging:run", version=2)
CHOICE = Stage("site-choice", "Choice of sites", f"{_HERE}.peaks:choose", version=1)
SENSORS = Stage("sites", "Virtual sensors", f"{_HERE}.virtual_sensors:run", version=2)
SPECTROGRAMS = Stage("spectrograms", "Spectrograms", f"{_HERE}.spectrograms:run", version=1)
GROUP = Stage("localizer", "Localizer", f"{_HERE}.group:run", version=1)

_LONGEST_EPOCH = 120  # s


def with_preset(recipe: KinematicRsaRecipe) -> KinematicRsaRecipe:
    """With the preset's values for the keys that are left empty. Presses are not decoded."""
    settings = recipe.localizer
    changes: dict[str, Any] = {"localizer": settings.filled()}
    if "button-press" in (settings.preset, settings.filled_by):
        include = {"include": settings.preset == "speech"}
        changes["decoding"] = recipe.decoding.model_copy(update=include)
        changes["rsa"] = recipe.rsa.model_copy(update=include)
    return recipe.model_copy(update=changes)


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`."""
    recipe, graph = setup.recipe, setup.graph
    settings, design = recipe.localizer, Design.of(recipe.localizer)
    if problems := _problems(setup, design):
        raise RecipeError(*(Problem(f"localizer.{key}", text) for key, text in problems.items()))
    group: dict[str, Any] = {"subjects": list(setup.subjects), "design": design.model_dump()}
    group |= {"epoch": settings.epoch, "imaging": None}
    needs = []
    if recipe.space == "source":
        needs = _add_sources(setup, design)
        kept = set(Imaging.model_fields)
        group["imaging"] = settings.model_dump(include=kept) | {"alpha": recipe.alpha}
    elif settings.coordinates:
        graph.warnings.append(
            "The localizer's coordinates were not used: they need 'space: source'."
        )

    (low, high), grid = design.band, setup.grid
    highest = floor(min(high, USABLE_SHARE * setup.sfreq))
    frequencies = [min(grid.lowest, ceil(low)), max(grid.highest, highest)]
    own = {"design": group["design"], "epoch": settings.epoch, "frequencies": frequencies}
    for label, steps in setup.subjects.items():
        before = [steps.trial_sets, setup.sites[label]]
        needs.append(graph.add(SPECTROGRAMS, own, subject=label, needs=before))
    seed = recipe.seed if group["imaging"] else None
    return [graph.add(GROUP, group, needs=needs, seed=seed, cost=4 if group["imaging"] else 1)]


def _add_sources(setup: Setup, design: Design) -> list[Step]:
    """The images, and the virtual sensors at their peaks or at the recipe's own places."""
    recipe, graph, settings = setup.recipe, setup.graph, setup.recipe.localizer
    places = [[place.x, place.y, place.z] for place in settings.coordinates]
    added, images, modelled = [], [], {}
    for label, own in setup.subjects.items():
        cleaned = own.cleaned
        head = add_head_model(
            graph, recipe.anatomy, own.recordings, setup.types, cleaned.for_head_model
        )
        common: dict[str, Any] = {"cleaned": cleaned.step.stage}
        subspace = graph.add(
            SUBSPACE,
            common | {"types": setup.types, "epoch": settings.epoch},
            subject=label,
            needs=[own.trial_sets, *cleaned.stages],
            cost=0.5,
        )
        common |= {"regularization": settings.regularization}
        before = [cleaned.step, subspace, head]
        imaging = common | {"design": design.model_dump(), "required": not places}
        images.append(
            graph.add(IMAGES, imaging, subject=label, needs=[own.trial_sets, *before], cost=2)
        )
        modelled[label] = common, before
        added.append(subspace)

    choice = []
    if not places:
        wanted = settings.model_dump(include={"direction", "hemisphere", "peaks"})
        choice = [graph.add(CHOICE, wanted | {"subjects": list(setup.subjects)}, needs=images)]
    for label, (common, before) in modelled.items():
        setup.sites[label] = graph.add(
            SENSORS, common | {"places": places}, subject=label, needs=[*before, *choice]
        )
    setup.n_sites = len(places) or settings.peaks
    return [*added, *images, *choice, *setup.sites.values()]


def _problems(setup: Setup, design: Design) -> dict[str, str]:
    recipe, epoch = setup.recipe, setup.recipe.localizer.epoch
    assert epoch
    (low, high), baseline, span = design.band, design.baseline, design.span
    in_sources, usable = recipe.space == "source", USABLE_SHARE * setup.sfreq
    needs_images = in_sources and not recipe.localizer.coordinates
    found = {}
    if high - low < 1 or low < 1:
        found["band"] = "It must start at 1 Hz or above, and be at least 1 Hz wide."
    elif (high if in_sources else ceil(low)) > usable:
        found["band"] = (
            f"At a sampling rate of {setup.sfreq:g} Hz it must lie below {usable:g} Hz. Lower it, "
            "or raise sfreq."
        )
    for key, (start, stop) in {"baseline": baseline, "active": design.active[0]}.items():
        if round((stop - start) * setup.sfreq) < 2:
            found[key] = f"It holds under two samples at {setup.sfreq:g} Hz. Lengthen it."
    if epoch[1] - epoch[0] > _LONGEST_EPOCH:
        found["epoch"] = f"It can last at most {_LONGEST_EPOCH} s."
    elif min(baseline[0], span[0]) < epoch[0] or max(baseline[1], span[1]) > epoch[1]:
        found["epoch"] = (
            f"It is {in_words(epoch)}, and must hold the baseline ({in_words(baseline)}) and the "
            f"active windows ({in_words(span)})."
        )
    if baseline[0] < span[1] and span[0] < baseline[1]:
        found["baseline"] = f"It overlaps the active windows, which cover {in_words(span)}."
    elif design.spoken and baseline[1] > 0:
        found["baseline"] = "It must end by 0 s, when speech begins."
    elif design.spoken and needs_images and baseline[0] < -recipe.trial_sets.rest:
        found["baseline"] = (
            "It must lie within rest, which trial_sets.rest limits to the last "
            f"{recipe.trial_sets.rest:g} s before a trial set. Change one of them."
        )
    return found
