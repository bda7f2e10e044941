"""Checks a recipe against the data, and plans its steps. It opens no file."""

from collections.abc import Sequence

from sylvian.pipelines.band_power.recipe import BandPowerRecipe

from sylvian.engine.steps import Graph, Stage
from sylvian.errors import Problem, RecipeError
from sylvian.io.inputs import Input
from sylvian.pipelines import Pipeline
from sylvian.pipelines.accounting import account_of
from sylvian.pipelines.common_checks import common_rate
from sylvian.recipes.conditions import default_conditions, select_trials
from sylvian.spectra.fourier import band_bins
from sylvian.stages.cleaning.planning import Cut, add_cleaning, with_steps_spelled_out
from sylvian.timing import USABLE_SHARE

POWER = Stage("power", "Change of power", f"{__package__}.steps:of_subject", version=1)
GROUP = Stage("group", "Tests and methods", f"{__package__}.steps:of_group", version=1)
PAPER_CLEANING = ({"step": "reference"},)


def plan(recipe: BandPowerRecipe, inputs: Sequence[Input], graph: Graph) -> BandPowerRecipe:
    conditions = recipe.conditions or default_conditions(inputs)
    recipe = with_steps_spelled_out(recipe, PAPER_CLEANING).changed(conditions=conditions)
    subjects = select_trials(conditions, inputs, graph.warnings)
    used = [selection.source for chosen in subjects.values() for selection in chosen]
    sfreq = common_rate(250, used)
    if len(subjects) < 2:
        raise RecipeError(Problem("", "The test needs two subjects or more. Add recordings."))
    resolution, highest = sfreq / round(recipe.seconds * sfreq), USABLE_SHARE * sfreq
    if recipe.band[1] > highest or not len(band_bins(recipe.band, resolution)):
        message = f"It must hold a multiple of {resolution:.3g} Hz, and end by {highest:g} Hz."
        raise RecipeError(Problem("band", message))

    cut = Cut(list(conditions), (-recipe.seconds, recipe.seconds), sfreq, ["eeg"])
    cleaning = add_cleaning(graph, recipe, subjects, cut)
    for label, cleaned in cleaning.subjects.items():
        own = {"cleaned": cleaned.step.name, "band": recipe.band}
        graph.add(POWER, own, subject=label, needs=[cleaned.step])
    settings = {
        "recipe": recipe.as_dict(),
        "subjects": list(subjects),
        "simulated": any(source.contents.simulated for source in used),
        "account": account_of(used, graph.left_out, conditions),
        "cleaning": cleaning.account(),
    }
    graph.add(GROUP, settings, needs=list(graph.steps))
    return recipe


PIPELINE = Pipeline(
    name="band-power",
    title="Band power",
    description="How the power of an EEG rhythm changes at an event.",
    recipe=BandPowerRecipe,
    plan=plan,
    simulator=f"{__package__}.simulation:simulate",
    paper_cleaning=PAPER_CLEANING,
)
