"""Reads the headline effect with the contrasts' own functions, and none of their tests."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from sylvian.engine.parts import Part
from sylvian.engine.results import Result
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError, list_names
from sylvian.pipelines.component_coherence.contrasts.design import Design
from sylvian.pipelines.component_coherence.contrasts.names import title_of
from sylvian.pipelines.component_coherence.contrasts.planes import planes_of
from sylvian.pipelines.component_coherence.recipe import ComponentCoherenceRecipe
from sylvian.robustness.headline import Effect, Picks
from sylvian.timing import in_words


def reader(
    context: StepContext, picks: Picks, last: Mapping[str, Any]
) -> Callable[[ComponentCoherenceRecipe], Effect]:
    if Part.load(context.needs["clusters"]).summary["clusters"]["edits_refused"]:
        raise InputError("Its clusters are not those that were edited, so the edits do not apply.")
    conditions, pair = list(last["recipe"]["conditions"]), picks["pair"]
    untested = Design(conditions, {}, {}, permutations=0, correction="fdr", alpha=0.05)
    measured = Result(context.needs["measures-group"]).arrays("subject_ipc")
    planes = planes_of(measured, "ipc", untested, seed=0)
    if pair not in planes:
        raise InputError(
            f"No subject has the pair {pair} in both conditions. Measured: {list_names(planes)}."
        )
    band, window = picks["band"], picks["window"]

    def effect(recipe: ComponentCoherenceRecipe) -> Effect:
        if band not in recipe.bands or window not in recipe.windows:
            raise InputError(f"It lacks the band {band} or the window {window}.")
        assert recipe.epoch
        span, slack = recipe.windows[window], recipe.wavelets.time_step
        if span[0] < recipe.epoch[0] - slack or span[1] > recipe.epoch[1] + slack:
            raise InputError(f"The window {window} must lie within {in_words(recipe.epoch)}.")
        design = replace(untested, bands={band: recipe.bands[band]}, windows={window: span})
        plane = replace(planes[pair], design=design)
        if (means := plane.cells.get((band, window))) is None:
            raise InputError(f"No wavelet of the band {band} fits in the window {window}.")
        return Effect(
            f"{title_of('ipc', pair)}, {' minus '.join(conditions)} ({band}, {window})",
            "Difference in phase coherence",
            dict(zip(plane.subjects, (means[:, 0] - means[:, 1]).tolist(), strict=True)),
        )

    return effect


def other_tests(result: Result, recipe: Any, picks: Picks) -> dict[str, float]:
    """The test of the same pair that needs no band or window, if the recipe has it."""
    points = result.table("contrasts")
    own = points[(points["measure"] == "ipc") & (points["cluster"] == picks["pair"])]["p_fdr"]
    name = "The test at each time and frequency (FDR over the plane)"
    return {name: float(own.min())} if own.notna().any() else {}
