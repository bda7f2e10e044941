"""The effect that a robustness check follows: a model's correlation just before the movement."""

from collections.abc import Sequence

from sylvian.errors import Problem, RecipeError
from sylvian.io.inputs import Input
from sylvian.pipelines.kinematic_rsa.checks import grid_of
from sylvian.pipelines.kinematic_rsa.pipeline import CHANNELS
from sylvian.pipelines.kinematic_rsa.recipe import KinematicRsaRecipe
from sylvian.pipelines.kinematic_rsa.rsa.planning import PARTITIONS
from sylvian.robustness.headline import Headline, Picks
from sylvian.robustness.nearby import Vary, first, moved_ends, shifted
from sylvian.timing import in_window, in_words

_READING = "sylvian.pipelines.kinematic_rsa.effect"


def check_window(recipe: KinematicRsaRecipe) -> None:
    (start, stop), (earliest, latest) = recipe.rsa.window, recipe.epoch
    if start < earliest or stop > latest:
        message = f"It must lie within the epoch, {in_words(recipe.epoch)}."
        raise RecipeError(Problem("rsa.window", message))
    if not in_window(grid_of(recipe).times, recipe.rsa.window).any():
        message = "It holds none of the maps' times. Widen it, or shorten time_step."
        raise RecipeError(Problem("rsa.window", message))


def _options(recipe: KinematicRsaRecipe, inputs: Sequence[Input]) -> dict[str, list[str]]:
    if not recipe.rsa.include:
        message = "The check follows the similarity analysis, which this recipe leaves out."
        raise RecipeError(Problem("rsa.include", message))
    check_window(recipe)
    return {
        "condition": list(recipe.conditions),
        "model": first(list(recipe.rsa.all_models), "stiffness-duration"),
        "band": first(list(recipe.bands), "beta"),
    }


def _late_keys(recipe: KinematicRsaRecipe, inputs: Sequence[Input]) -> list[str]:
    similarity = ["rsa.window", "rsa.distance", "rsa.comparison", "classifier.shrinkage"]
    return [*similarity, "bands", "span", "clusters", "surrogates"]


def _suggested(recipe: KinematicRsaRecipe, inputs: Sequence[Input], picks: Picks) -> Vary:
    rsa, (low, high) = recipe.rsa, recipe.bands[picks["band"]]
    vary = moved_ends("rsa.window", rsa.window, 0.05, recipe.epoch)
    by = max(1, round((high - low) / 8))
    vary |= shifted(f"bands.{picks['band']}", (low, high), by, recipe.frequencies)
    vary["rsa.distance"] = ["mahalanobis" if rsa.distance == "accuracy" else "accuracy"]
    if rsa.partitions >= 6:  # more might need more movements than there are
        vary["rsa.partitions"] = [rsa.partitions - 2]
    if recipe.space == "source" and (loading := recipe.localizer.regularization):
        vary["localizer.regularization"] = [round(loading / 4, 6)]
    return vary


HEADLINE = Headline(
    options=_options,
    # Not the maps: the reader measures one band of one model. Virtual sensors share the name.
    stages=(PARTITIONS.name, CHANNELS.name),
    reader=f"{_READING}:reader",
    late_keys=_late_keys,
    suggested=_suggested,
    definition=(
        "Each subject's value was the correlation between the behavioural and the neural matrix, "
        "averaged over the band and over a fixed window."
    ),
    other_tests=f"{_READING}:other_tests",
)
