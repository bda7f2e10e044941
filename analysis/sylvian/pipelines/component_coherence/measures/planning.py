"""The steps of this part."""

import numpy as np

from sylvian.engine.steps import Stage, Step
from sylvian.errors import Problem, RecipeError
from sylvian.pipelines.component_coherence.measures.design import Design
from sylvian.pipelines.component_coherence.setup import Setup
from sylvian.spectra.morlet import EEGLAB_REACH
from sylvian.timing import USABLE_SHARE, in_words

_HERE = "sylvian.pipelines.component_coherence.measures"
MEASURES = Stage("measures", "Power and coherence", f"{_HERE}.subject:run", version=5)
GROUP = Stage("measures-group", "Mean power and coherence", f"{_HERE}.group:run", version=3)

MOST_POINTS = 50_000  # twice the paper's plane


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`."""
    recipe, graph = setup.recipe, setup.graph
    assert recipe.epoch
    assert recipe.baseline
    design = Design(
        recipe.wavelets,
        list(recipe.conditions),
        recipe.epoch,
        recipe.baseline,
        setup.sfreq,
        recipe.subtract_evoked,
    )
    _check(design)
    if not (clusters := graph.steps_of("clusters")):
        return []
    own = [
        graph.add(
            MEASURES,
            {"design": design},
            subject=subject,
            needs=[graph.step("decomposition", subject), *clusters],
        )
        for subject in setup.subjects
    ]
    settings = {"design": design, "subjects": list(setup.subjects)}
    return [graph.add(GROUP, settings, needs=[*own, *clusters])]


def _check(design: Design) -> None:
    if not len(design.frequencies):
        message = (
            f"Data at {design.sfreq:g} Hz holds frequencies up to "
            f"{USABLE_SHARE * design.sfreq:g} Hz. Choose lower ones."
        )
        raise RecipeError(Problem("wavelets.frequencies", message))
    length = design.epoch[1] - design.epoch[0]
    spans = EEGLAB_REACH * design.cycles / (np.pi * design.frequencies)
    if spans.max() > (longest := max(10 * length, 10)):
        message = (
            f"A wavelet would last over {longest:g} s, far longer than the epoch. Raise the lowest "
            "frequency, or use fewer cycles."
        )
        raise RecipeError(Problem("wavelets.frequencies", message))
    steps = max(length - spans.min(), 0) * design.sfreq / design.stride
    if (points := round(len(design.frequencies) * steps)) > MOST_POINTS:
        message = (
            f"The plane would have about {points:,} points, and the limit is {MOST_POINTS:,}. "
            "Lengthen the time step or the frequency step."
        )
        raise RecipeError(Problem("wavelets.time_step", message))
    if not len(design.times):
        message = (
            f"The shortest wavelet lasts {spans.min():.2f} s, and leaves no time to measure in "
            f"the epoch ({in_words(design.epoch)}). Lengthen the epoch, or use fewer cycles."
        )
        raise RecipeError(Problem("wavelets.cycles", message))
