"""The steps of this part."""

from dataclasses import replace

from sylvian.engine.steps import Stage, Step
from sylvian.pipelines.speech_tracking.direction.design import Design
from sylvian.pipelines.speech_tracking.direction.settings import MOST_SITES
from sylvian.pipelines.speech_tracking.setup import Setup
from sylvian.recipes.cleaning.step import CleaningStep
from sylvian.spectra.fourier import band_bins

_HERE = "sylvian.pipelines.speech_tracking.direction"
DIRECTION = Stage("direction", "Direction", f"{_HERE}.measuring:run", version=3)
GROUP = Stage("direction-group", "Direction in the group", f"{_HERE}.group:run", version=2)

_SECONDS_PER_SURROGATE = 0.001  # for both directions


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`."""
    recipe, graph = setup.recipe, setup.graph
    if not recipe.direction.include or not setup.sites:
        return []
    named = recipe.sites if recipe.space == "sensor" else []
    if len(named) > MOST_SITES:
        graph.warnings.append(
            f"Direction was not measured: that is done at up to {MOST_SITES} sites. Name fewer."
        )
        return []
    if not (design := _design(setup)).bands:
        return []
    fits = len(recipe.conditions) * (len(named) or 2 * len(design.bands))
    steps = [
        graph.add(
            DIRECTION,
            {"design": design, "sites": sites.name, "filters": _filters(setup, label)},
            subject=label,
            needs=[*setup.subjects[label].paired, sites],
            seed=recipe.seed,
            cost=1 + fits * design.count * _SECONDS_PER_SURROGATE,
        )
        for label, sites in setup.sites.items()
    ]
    settings = {
        "design": design,
        "subjects": list(setup.sites),
        "conditions": list(recipe.conditions),
        "named": bool(named),
        "filtered": any(_filters(setup, label) for label in setup.sites),
    }
    return [graph.add(GROUP, settings, needs=steps)]


def _design(setup: Setup) -> Design:
    recipe, warnings = setup.recipe, setup.graph.warnings
    rate, count = min(recipe.direction.sfreq, setup.sfreq), recipe.surrogates.count
    resolution = 1 / recipe.epochs.length
    design = Design(rate, recipe.direction.order, resolution, {}, count, recipe.alpha)
    bands = {}
    for name, band in recipe.bands.items():
        # A band has the bins of its coherence, which an odd sampling rate moves a little.
        bins = band_bins(band, setup.sfreq / round(recipe.epochs.length * setup.sfreq)).tolist()
        if bins[-1] < len(design.frequencies):
            bands[name] = bins
        else:
            warnings.append(
                f"Direction was not measured in the band {name}, as its model reaches only "
                f"{rate / 2:g} Hz. Raise direction.sfreq and direction.order."
            )
    if bands and count and not design.is_tested:
        warnings.append(
            f"With {count} surrogates, no direction can reach p < {recipe.alpha:g}, "
            "so significant subjects were not counted."
        )
    return replace(design, bands=bands)


def _filters(setup: Setup, subject: str) -> list[CleaningStep]:
    """Those of the subject's cleaning that cut into the frequencies that reach the model."""
    steps = zip(setup.cleaning.steps, setup.cleaning.skipped[subject], strict=True)
    highest = min(setup.recipe.direction.sfreq * 2, 0.4 * setup.sfreq)
    return [
        step
        for step, why_not in steps
        if not why_not and step.step == "filter"
        if any(start < highest for start, _ in step.stop_bands(setup.sfreq))
    ]
