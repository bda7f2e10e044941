"""Measures the headline effect as the maps do, but for one model and band alone."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from sylvian.decoding.comparison import mean_of_defined
from sylvian.engine.results import Result
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.pipelines.kinematic_rsa.checks import grid_of, with_usable_frequencies
from sylvian.pipelines.kinematic_rsa.headline import check_window
from sylvian.pipelines.kinematic_rsa.pipeline import CHANNELS
from sylvian.pipelines.kinematic_rsa.recipe import KinematicRsaRecipe
from sylvian.pipelines.kinematic_rsa.rsa.design import Design, Floats
from sylvian.pipelines.kinematic_rsa.rsa.planning import PARTITIONS
from sylvian.pipelines.kinematic_rsa.rsa.similarity import Similarity
from sylvian.pipelines.kinematic_rsa.sites import SiteSignals
from sylvian.robustness.headline import Effect, Picks
from sylvian.timing import in_span, in_window

_MARGIN = 0.1  # s around the recipe's window that are measured with it, for the windows nearby


def reader(
    context: StepContext, picks: Picks, last: Mapping[str, Any]
) -> Callable[[KinematicRsaRecipe], Effect]:
    planned, subjects = KinematicRsaRecipe.model_validate(last["recipe"]), last["subjects"]
    grid, (start, stop) = grid_of(planned), planned.rsa.window
    condition = list(planned.conditions).index(picks["condition"])
    model = list(planned.rsa.all_models).index(picks["model"])

    @cache
    def courses(
        similarity: Similarity, band: tuple[float, float], span: tuple[float, float]
    ) -> tuple[Floats, Floats]:
        """The span's times, and r (subjects, times)."""
        times, found = grid.times[in_span(grid.times, span)], []
        frequencies = grid.frequencies[in_span(grid.frequencies, band)]
        for label in subjects:
            design = Design.load(context.output_of(PARTITIONS.name, label), condition)
            design = replace(design, models=[design.models[model]])
            signals = SiteSignals.load(context.output_of(CHANNELS.name, label))
            found.append(
                mean_of_defined(similarity.maps(design, signals, frequencies, times)[1][0])
            )
        return times, np.array(found)

    def effect(recipe: KinematicRsaRecipe) -> Effect:
        rsa, bands = recipe.rsa, with_usable_frequencies(recipe, last["sfreq"], []).bands
        if picks["band"] not in bands:
            raise InputError(f"The maps do not cover the band {picks['band']}.")
        check_window(recipe)
        shrinkage = recipe.classifier.shrinkage
        similarity = Similarity(rsa.distance, rsa.comparison, shrinkage, rsa.remove_drift)
        span = min(start - _MARGIN, rsa.window[0]), max(stop + _MARGIN, rsa.window[1])
        times, r = courses(similarity, bands[picks["band"]], span)
        means = mean_of_defined(r[:, in_window(times, rsa.window)], 1)
        return Effect(
            f"Mean correlation in the window ({', '.join(picks.values())})",
            "r",
            dict(zip(subjects, means.tolist(), strict=True)),
        )

    return effect


def other_tests(result: Result, recipe: Any, picks: Picks) -> dict[str, float]:
    """The test of the same course that needs no window."""
    clusters = result.table("rsa_clusters")
    own = clusters[(clusters[list(picks)] == list(picks.values())).all(axis=1)]
    return {"The two-sided cluster test over the span": float(own["p"].min())}
