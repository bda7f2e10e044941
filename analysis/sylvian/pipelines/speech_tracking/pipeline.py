"""The speech-tracking analysis as a graph of steps."""

from collections.abc import Iterator, Sequence

from sylvian.engine.steps import Graph, Sizes, Stage
from sylvian.errors import Problem, RecipeError
from sylvian.io.inputs import BRAIN_TYPES, Input
from sylvian.pipelines import Pipeline
from sylvian.pipelines.accounting import account_of
from sylvian.pipelines.common_checks import (
    check_sites,
    common_rate,
    continuous_recordings,
    kinds_of,
    warn_of_copies,
    warn_of_filtered_bands,
)
from sylvian.pipelines.speech_tracking.conditions import (
    is_at_rest,
    select_recordings,
    task_conditions,
)
from sylvian.pipelines.speech_tracking.contrasts import planning as contrasts
from sylvian.pipelines.speech_tracking.direction import planning as direction
from sylvian.pipelines.speech_tracking.locations import planning as locations
from sylvian.pipelines.speech_tracking.maps import planning as maps
from sylvian.pipelines.speech_tracking.power import planning as power
from sylvian.pipelines.speech_tracking.power.cleaning import ONLY_FOR_MEG, PAPER_CLEANING
from sylvian.pipelines.speech_tracking.recipe import SpeechTrackingRecipe
from sylvian.pipelines.speech_tracking.sensors import planning as sensors
from sylvian.pipelines.speech_tracking.setup import Chosen, Setup, SubjectSteps
from sylvian.pipelines.speech_tracking.speech import planning as speech
from sylvian.pipelines.speech_tracking.speech.matching import channels_of
from sylvian.pipelines.speech_tracking.speech.settings import Speech
from sylvian.recipes.cleaning.components import Ica
from sylvian.recipes.conditions import Selection
from sylvian.spectra.fourier import band_bins
from sylvian.stages.anatomy.planning import source_types
from sylvian.stages.audio_channel import with_audio_apart
from sylvian.stages.cleaning.planning import (
    Cut,
    add_cleaning,
    with_ica_in_average_reference,
    with_steps_spelled_out,
)
from sylvian.timing import USABLE_SHARE

_HERE = "sylvian.pipelines.speech_tracking"
EPOCHS = Stage("epochs", "Epochs", f"{_HERE}.epochs:run", version=1)
GROUP = Stage(
    "group", "Tables and methods", f"{_HERE}.group:run", version=2, sizes=Sizes(megabytes=4)
)

# In the order of the methods text. A part may draw on those before it.
_PARTS = {
    "speech": speech,
    "power": power,
    "sensors": sensors,
    "maps": maps,
    "locations": locations,
    "direction": direction,
    "contrasts": contrasts,
}
_FEWEST_TRIALS = 10  # fewer events likelier mark where a story starts and ends


def plan(
    recipe: SpeechTrackingRecipe, inputs: Sequence[Input], graph: Graph
) -> SpeechTrackingRecipe:
    recordings = continuous_recordings(inputs, "cuts epochs from whole recordings", graph.warnings)
    recordings = [with_audio_apart(each, channels_of(each, recipe.speech)) for each in recordings]
    conditions = recipe.conditions or task_conditions(recordings)
    recipe = recipe.model_copy(update={"conditions": conditions})
    graph.reads_events = bool(recipe.speech.event or any(c.events for c in conditions.values()))
    subjects = select_recordings(conditions, recordings, graph.warnings)
    if recipe.space == "source":  # for the sensors' noise
        for source in filter(is_at_rest, recordings):
            if all(each.source != source for each in subjects[str(source.subject)]):
                subjects[str(source.subject)].append(Selection(source, {}))
    setup = _add_epochs(with_steps_spelled_out(recipe, PAPER_CLEANING), subjects, graph)
    for name, part in _PARTS.items():
        setup.parts[name] = part.plan(setup)

    used = [selection.source for chosen in subjects.values() for selection in chosen]
    # The methods text describes every setting, so this step reads the whole recipe.
    settings = {
        "recipe": setup.recipe.as_dict(),
        "subjects": list(subjects),
        "simulated": any(source.contents.simulated for source in used),
        "account": account_of(used, graph.left_out, conditions),
        "cleaning": setup.cleaning.account(),
        "sfreq": setup.sfreq,
        "parts": {name: [step.name for step in steps] for name, steps in setup.parts.items()},
    }
    graph.add(GROUP, settings, needs=list(graph.steps), cost=3)
    return setup.recipe


def _add_epochs(recipe: SpeechTrackingRecipe, subjects: Chosen, graph: Graph) -> Setup:
    used = [selection.source for chosen in subjects.values() for selection in chosen]
    warn_of_copies(used, graph.warnings)
    types, others = _analysed_types(recipe, used, graph)
    if recipe.space == "source" and types == ["eeg"]:
        recipe = with_ica_in_average_reference(recipe)
    sfreq = common_rate(recipe.sfreq, used)
    check_bands(recipe, sfreq)

    voices = speech.add_speech(graph, recipe, subjects)
    cleaning = add_cleaning(graph, recipe, subjects, Cut.whole(sfreq, types, others))
    warn_of_filtered_bands(recipe.bands, cleaning.applied, sfreq, graph.warnings)
    for_meg = any(isinstance(step, Ica) and step.needs_meg for step in cleaning.steps)
    if for_meg and not {"mag", "grad"} & {*types}:
        graph.warnings.append(ONLY_FOR_MEG)
    steps = {}
    for label, chosen in subjects.items():
        cleaned = cleaning.subjects[label]
        rests = [index for index, each in enumerate(chosen) if not each.events]
        settings = {"cleaned": cleaned.step.name, "epochs": recipe.epochs, "rests": rests}
        epochs = graph.add(EPOCHS, settings, subject=label, needs=[voices[label], cleaned.step])
        steps[label] = SubjectSteps(chosen, voices[label], cleaned, epochs)
    return Setup(recipe, graph, steps, sfreq, types, cleaning)


def _analysed_types(
    recipe: SpeechTrackingRecipe, recordings: Sequence[Input], graph: Graph
) -> tuple[list[str], list[str]]:
    """And the sites that are of no brain type. With no sites, MEG goes before EEG."""
    if recipe.space == "source":
        if recipe.sites:
            graph.warnings.append("The sites were not used: they need 'space: sensor'.")
        return source_types(recipe.anatomy, recordings, graph), []
    if recipe.sites:
        check_sites(recipe.sites, recordings)
        return kinds_of(recipe.sites, recordings)
    shared = set.intersection(*({*each.contents.channels.values()} for each in recordings))
    for kind in (kind for kind in BRAIN_TYPES if kind in shared):
        return ["mag", "grad"] if kind in ("mag", "grad") else [kind], []
    message = "The recordings share no type of brain channel. Name the channels to analyse."
    raise RecipeError(Problem("sites", message))


def check_bands(recipe: SpeechTrackingRecipe, sfreq: float) -> None:
    resolution = sfreq / round(recipe.epochs.length * sfreq)
    for name, band in recipe.bands.items():
        if not len(band_bins(band, resolution)):
            message = (
                f"It holds no multiple of {resolution:.3g} Hz. Widen it, or lengthen the epochs."
            )
            raise RecipeError(Problem(f"bands.{name}", message))
        if band[1] > USABLE_SHARE * sfreq:
            message = f"At {sfreq:g} samples a second, it can reach {USABLE_SHARE * sfreq:g} Hz."
            raise RecipeError(Problem(f"bands.{name}", message))


def _attachments(recipe: SpeechTrackingRecipe, formats: set[str]) -> Iterator[str]:
    yield from ("audio", "textgrid")


def _suitability(inputs: Sequence[Input]) -> int:
    """Sound, as files or channels, and no trials."""
    has_sound = any(each.format == "audio" or channels_of(each, Speech()) for each in inputs)
    counts = (sum(each.contents.events.values()) for each in inputs if each.is_analysable)
    return 40 * (has_sound and all(count < _FEWEST_TRIALS for count in counts))


PIPELINE = Pipeline(
    name="speech-tracking",
    title="Speech tracking",
    description=(
        "How the brain follows the voice that it hears, and leads the voice that it makes "
        "(Bourguignon and colleagues, 2020)."
    ),
    recipe=SpeechTrackingRecipe,
    plan=plan,
    simulator=f"{_HERE}.simulation:simulate",
    paper_cleaning=PAPER_CLEANING,
    attachments=_attachments,
    suitability=_suitability,
)
