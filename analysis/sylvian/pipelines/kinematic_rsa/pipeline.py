"""The kinematic-rsa analysis as a graph of steps."""

from collections.abc import Iterator, Sequence

from sylvian.engine.steps import Graph, Sizes, Stage
from sylvian.io.inputs import Input
from sylvian.io.track_channels import sensors_in
from sylvian.pipelines import Pipeline
from sylvian.pipelines.accounting import account_of
from sylvian.pipelines.common_checks import (
    common_rate,
    continuous_recordings,
    kinds_of,
    warn_of_copies,
    warn_of_filtered_bands,
)
from sylvian.pipelines.kinematic_rsa import checks
from sylvian.pipelines.kinematic_rsa.decoding import planning as decoding
from sylvian.pipelines.kinematic_rsa.localizer import planning as localizer
from sylvian.pipelines.kinematic_rsa.recipe import PAPER_CLEANING, KinematicRsaRecipe
from sylvian.pipelines.kinematic_rsa.rsa import planning as rsa
from sylvian.pipelines.kinematic_rsa.setup import Setup, SubjectSteps
from sylvian.recipes.conditions import Selection
from sylvian.stages.anatomy.planning import source_types
from sylvian.stages.audio_channel import audio_channels, with_audio_apart
from sylvian.stages.cleaning.planning import (
    CleaningPlan,
    Cut,
    add_cleaning,
    with_ica_in_average_reference,
    with_steps_spelled_out,
)
from sylvian.stages.kinematics.planning import add_kinematics
from sylvian.stages.trial_sets.planning import add_trial_sets, select_trial_sets

_HERE = "sylvian.pipelines.kinematic_rsa"
CHANNELS = Stage("sites", "Site signals", f"{_HERE}.channels:run", version=1)
GROUP = Stage(
    "group", "Tables and methods", f"{_HERE}.group:run", version=1, sizes=Sizes(megabytes=4)
)


def plan(recipe: KinematicRsaRecipe, inputs: Sequence[Input], graph: Graph) -> KinematicRsaRecipe:
    recordings = continuous_recordings(
        inputs, "cuts continuous recordings at the movements", graph.warnings
    )
    audio = recipe.audio.channel
    recordings = [with_audio_apart(each, audio_channels(each, audio)) for each in recordings]
    graph.reads_events = recipe.trial_sets.onsets == "events"
    recipe = localizer.with_preset(with_steps_spelled_out(recipe, PAPER_CLEANING))
    conditions, subjects = select_trial_sets(
        recipe.conditions, recipe.trial_sets, recordings, graph.warnings
    )
    recipe = recipe.model_copy(update={"conditions": conditions})
    setup, cleaning = _add_signals(recipe, subjects, graph)
    recipe = setup.recipe

    if recipe.decoding.include or recipe.rsa.include:
        setup.movements = add_kinematics(
            graph,
            {label: (own.recordings, own.trial_sets) for label, own in setup.subjects.items()},
            conditions=list(conditions),
            tracks=recipe.tracks,
            gesture=recipe.gesture,
            audio=recipe.audio,
            rejected=recipe.rejected_productions,
            fewest=rsa.fewest_movements(recipe),
        )
    if recipe.space == "sensor":
        _add_channels(setup)
    parts = [*localizer.plan(setup), *decoding.plan(setup), *rsa.plan(setup)]

    used = [source for own in setup.subjects.values() for source in own.recordings]
    # The methods text describes every setting, so this step reads the whole recipe.
    settings = {
        "recipe": recipe.as_dict(),
        "subjects": list(subjects),
        "simulated": any(source.contents.simulated for source in used),
        "account": account_of(used, graph.left_out, conditions),
        "cleaning": cleaning.account(),
        "sfreq": setup.sfreq,
        "parts": [step.name for step in parts],
    }
    graph.add(GROUP, settings, needs=list(graph.steps), cost=5)
    return recipe


def _add_signals(
    recipe: KinematicRsaRecipe, subjects: dict[str, list[Selection]], graph: Graph
) -> tuple[Setup, CleaningPlan]:
    """Each subject's trial sets and cleaned recordings."""
    used = [selection.source for chosen in subjects.values() for selection in chosen]
    warn_of_copies(used, graph.warnings)
    others: list[str] = []
    if recipe.space == "source":
        types = source_types(recipe.anatomy, used, graph)
        if types == ["eeg"]:
            recipe = with_ica_in_average_reference(recipe)
        if recipe.sites:
            graph.warnings.append("The sites were not used: they need 'space: sensor'.")
    else:
        recipe = checks.with_sites(recipe, used)
        types, others = kinds_of(recipe.sites, used)
    sfreq = common_rate(recipe.sfreq, used)
    recipe = checks.with_usable_frequencies(recipe, sfreq, graph.warnings)
    grid = checks.grid_of(recipe)

    sets = add_trial_sets(graph, subjects, recipe.trial_sets, recipe.audio)
    cleaning = add_cleaning(graph, recipe, subjects, Cut.whole(sfreq, types, others))
    warn_of_filtered_bands(recipe.bands, cleaning.applied, sfreq, graph.warnings)
    steps = {
        label: SubjectSteps([each.source for each in chosen], sets[label], cleaning.subjects[label])
        for label, chosen in subjects.items()
    }
    return Setup(recipe, graph, steps, sfreq, types, grid), cleaning


def _add_channels(setup: Setup) -> None:
    settings, setup.n_sites = {"sites": setup.recipe.sites}, len(setup.recipe.sites)
    for label, own in setup.subjects.items():
        needs = [own.cleaned.step]
        setup.sites[label] = setup.graph.add(CHANNELS, settings, subject=label, needs=needs)


def _attachments(recipe: KinematicRsaRecipe, formats: set[str]) -> Iterator[str]:
    if recipe.decoding.include or recipe.rsa.include:
        yield from ("tracks", "audio")
    if recipe.rsa.include and recipe.rsa.models:
        yield "features"


def _suitability(inputs: Sequence[Input]) -> int:
    """Articulator tracks, as files or channels. One sensor is likelier to be an accelerometer."""
    tracked = (s.format == "tracks" or len(sensors_in(s.contents.channels)) > 1 for s in inputs)
    return 80 * any(tracked)


PIPELINE = Pipeline(
    name="kinematic-rsa",
    title="Kinematic RSA",
    description=(
        "Which motor rhythms follow the movements of the lips and tongue, and when "
        "(Anastasopoulou, Cheyne, van Lieshout and Johnson, 2024)."
    ),
    recipe=KinematicRsaRecipe,
    plan=plan,
    simulator=f"{_HERE}.simulation:simulate",
    paper_cleaning=PAPER_CLEANING,
    attachments=_attachments,
    suitability=_suitability,
)
