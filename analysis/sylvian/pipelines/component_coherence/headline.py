"""The effect that a robustness check follows: the conditions' difference in a pair's coherence."""

from collections.abc import Sequence

from sylvian.errors import Problem, RecipeError
from sylvian.io.inputs import Input
from sylvian.pipelines.component_coherence.clusters.planning import CLUSTERS
from sylvian.pipelines.component_coherence.measures.choice import PAIRS
from sylvian.pipelines.component_coherence.measures.planning import GROUP
from sylvian.pipelines.component_coherence.recipe import ComponentCoherenceRecipe
from sylvian.robustness.headline import Headline, Picks
from sylvian.robustness.nearby import Vary, first, moved_ends, shifted

_READING = "sylvian.pipelines.component_coherence.effect"


def _options(recipe: ComponentCoherenceRecipe, inputs: Sequence[Input]) -> dict[str, list[str]]:
    if len(recipe.conditions) != 2:
        message = "The check follows the difference between two conditions. Name a second one."
        raise RecipeError(Problem("conditions", message))
    if not recipe.wavelets.equalize_trials:
        message = (
            "The check needs equal trial counts, or the condition with fewer would seem the more "
            "coherent. Turn this on."
        )
        raise RecipeError(Problem("wavelets.equalize_trials", message))
    return {
        "pair": recipe.wavelets.pairs or [":".join(pair) for pair in PAIRS],
        "band": first(list(recipe.bands), "alpha"),
        "window": first(list(recipe.windows), "execution"),
    }


def _suggested(recipe: ComponentCoherenceRecipe, inputs: Sequence[Input], picks: Picks) -> Vary:
    """Only what follows the decomposition, to which choices of components are bound."""
    assert recipe.epoch
    band, window, wavelets = picks["band"], picks["window"], recipe.wavelets
    vary = moved_ends(f"windows.{window}", recipe.windows[window], 0.25, recipe.epoch)
    vary |= shifted(f"bands.{band}", recipe.bands[band], 1, wavelets.frequencies)
    if (longer := round(1.5 * wavelets.cycles[0], 3)) <= 100:
        most = wavelets.cycles[1]  # below 1 it is EEGLAB's factor, which follows the first
        vary["wavelets.cycles"] = [[longer, most if most < 1 else min(round(1.5 * most, 3), 100)]]
    if recipe.subtract_evoked:
        vary["wavelets.evoked"] = ["fitted" if wavelets.evoked == "mean" else "mean"]
    if recipe.clusters.edits.is_empty and (limit := recipe.clusters.max_residual_variance) <= 0.9:
        vary["clusters.max_residual_variance"] = [round(limit + 0.05, 3)]
    return vary


HEADLINE = Headline(
    options=_options,
    stages=(GROUP.name, CLUSTERS.name),
    reader=f"{_READING}:reader",
    late_keys=lambda recipe, inputs: ["bands", "windows"],
    suggested=_suggested,
    definition=(
        "Each subject's value was the phase coherence of the pair in the first condition less that "
        "in the second, from equal numbers of trials, averaged over the band and the window."
    ),
    other_tests=f"{_READING}:other_tests",
)
