"""The effect that a robustness check follows: peak coherence, less that with rotated speech."""

from collections.abc import Sequence

from sylvian.io.inputs import Input
from sylvian.pipelines.speech_tracking.maps.planning import IMAGING
from sylvian.pipelines.speech_tracking.maps.settings import REGULARIZATION
from sylvian.pipelines.speech_tracking.pipeline import EPOCHS
from sylvian.pipelines.speech_tracking.recipe import HIGHEST, SpeechTrackingRecipe
from sylvian.pipelines.speech_tracking.speech.planning import SPEECH
from sylvian.robustness.headline import Headline, Picks
from sylvian.robustness.nearby import Vary, shifted
from sylvian.stages.cleaning.planning import STAGES as CLEANING

_LONG_RECORDING = 20  # epochs end to end. In a shorter one, twice their length may not fit


def _options(recipe: SpeechTrackingRecipe, inputs: Sequence[Input]) -> dict[str, list[str]]:
    return {"condition": list(recipe.conditions), "band": list(recipe.bands)}


def _late_keys(recipe: SpeechTrackingRecipe, inputs: Sequence[Input]) -> list[str]:
    keys = ["direction", "partial", "locations", "power", "surrogates", "contrasts"]
    return [*keys, "maps.artifacts", "maps.permutations", *["bands"] * (recipe.space == "sensor")]


def _suggested(recipe: SpeechTrackingRecipe, inputs: Sequence[Input], picks: Picks) -> Vary:
    key, (low, high) = f"bands.{picks['band']}", recipe.bands[picks["band"]]
    step = 1 / recipe.epochs.length
    if high - low < 2 * step:  # shifted, so narrow a band would be another rhythm
        vary: Vary = {key: [[low, round(high + step, 5)]]} if high + step <= HIGHEST else {}
    else:
        vary = shifted(key, (low, high), max(step, (high - low) / 4), (step, HIGHEST))
    if _has_room_for_longer_epochs(recipe, inputs):
        vary["epochs.length"] = [2 * recipe.epochs.length]
    else:
        vary["epochs.taper"] = [_other_taper(recipe)]
    if recipe.space == "source":
        loading = recipe.maps.regularization or REGULARIZATION["meg"]
        return vary | {
            "maps.regularization": [round(4 * loading if loading < 1 else loading / 4, 6)]
        }
    return vary | {"epochs.taper": [_other_taper(recipe)]}


def _other_taper(recipe: SpeechTrackingRecipe) -> str:
    return "boxcar" if recipe.epochs.taper == "hann" else "hann"


def _has_room_for_longer_epochs(recipe: SpeechTrackingRecipe, inputs: Sequence[Input]) -> bool:
    """Planning does not know how long the stretches are that events mark."""
    conditions, length = recipe.conditions.values(), recipe.epochs.length
    tasks = {each.task for each in conditions}
    spoken = [each.contents for each in inputs if each.is_analysable and tasks & {each.task, None}]
    is_long = all(each.n_samples / each.sfreq >= _LONG_RECORDING * length for each in spoken)
    return is_long and length <= 5 and not any(each.events for each in conditions)


HEADLINE = Headline(
    options=_options,
    # The maps, or in sensor space the signals themselves, which spares a variant the surrogates.
    stages=[stage.name for stage in (IMAGING, EPOCHS, SPEECH, *CLEANING)],
    reader="sylvian.pipelines.speech_tracking.effect:reader",
    late_keys=_late_keys,
    suggested=_suggested,
    definition=(
        "Each subject's value was the greatest coherence of any site with the speech, less the "
        "greatest with the speech rotated in time by about half its length, each as Fisher's z of "
        "its square root. Both maxima were sought anew, so the choice of a site favours neither."
    ),
)
