"""The effect that a robustness check follows: motor to auditory flow just before the voice."""

from collections.abc import Sequence

from sylvian.errors import Problem, RecipeError
from sylvian.io.inputs import Input
from sylvian.pipelines.corollary_discharge.conditions import ALL_TASKS, assign
from sylvian.pipelines.corollary_discharge.electrodes.planning import ELECTRODES
from sylvian.pipelines.corollary_discharge.high_gamma.planning import HIGH_GAMMA
from sylvian.pipelines.corollary_discharge.models.planning import MODELS
from sylvian.pipelines.corollary_discharge.models.settings import USUAL_ORDER
from sylvian.pipelines.corollary_discharge.recipe import CorollaryDischargeRecipe
from sylvian.robustness.headline import Headline, Picks
from sylvian.robustness.nearby import Vary, moved_ends
from sylvian.timing import in_words

_LATE = ("discharge_window", "prototypes", "factorization", "suppression", "surrogates")
_NARROWED = 10.0  # Hz off each end of the band


def check_window(recipe: CorollaryDischargeRecipe) -> None:
    (start, stop), epoch = recipe.discharge_window, recipe.epochs.articulation
    if start < epoch[0] or stop > epoch[1]:
        message = f"It must lie within the epoch around the articulation, {in_words(epoch)}."
        raise RecipeError(Problem("discharge_window", message))


def _options(recipe: CorollaryDischargeRecipe, inputs: Sequence[Input]) -> dict[str, list[str]]:
    _, tasks = assign(recipe, [each for each in inputs if each.is_analysable], [])
    speaking = [name for name, task in tasks.items() if not task.passive]
    if not speaking:
        message = "The check follows the flow before articulation, and no condition has any."
        raise RecipeError(Problem("conditions", message))
    check_window(recipe)
    return {"condition": [ALL_TASKS] * (len(speaking) > 1) + speaking}


def _suggested(recipe: CorollaryDischargeRecipe, inputs: Sequence[Input], picks: Picks) -> Vary:
    """Longer windows and lower orders, which need no more trials than the recipe does."""
    models, ((band, (low, high)),) = recipe.models, recipe.bands.items()
    vary = moved_ends("discharge_window", recipe.discharge_window, 0.05, recipe.epochs.articulation)
    if models.window <= 0.2:
        vary["models.window"] = [round(1.5 * models.window, 3)]
    if order := (models.order or USUAL_ORDER) - 1:
        vary["models.order"] = [order]
    if high - low >= 6 * _NARROWED:
        vary[f"bands.{band}"] = [[low + _NARROWED, high - _NARROWED]]
    return vary


HEADLINE = Headline(
    options=_options,
    stages=(ELECTRODES.name, HIGH_GAMMA.name, MODELS.name),
    reader="sylvian.pipelines.corollary_discharge.effect:reader",
    late_keys=lambda recipe, inputs: _LATE,
    suggested=_suggested,
    definition=(
        "Each subject's value was the mean Granger causality (the log ratio of the models' "
        "residual variances) from all modelled motor to all modelled auditory electrodes, less "
        "that in the other direction, in a fixed window around the articulation. "
        "The same difference with time reversed was subtracted, so that a signal which both "
        "regions share without a lag adds nothing. No prototype was chosen."
    ),
)
