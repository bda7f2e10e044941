"""The steps of this part."""

from collections.abc import Sequence
from typing import Any

from sylvian.engine.steps import Graph, Sizes, Stage, Step
from sylvian.errors import list_names
from sylvian.io.inputs import Input
from sylvian.io.track_sounds import without_sounds_of_tracks
from sylvian.pipelines.speech_tracking.recipe import SpeechTrackingRecipe
from sylvian.pipelines.speech_tracking.setup import Chosen, Setup
from sylvian.pipelines.speech_tracking.speech.matching import feeds_of
from sylvian.pipelines.speech_tracking.speech.settings import Speech
from sylvian.pipelines.speech_tracking.speech.tiers import check_tier_names, grids_of, tiers_in

_HERE = "sylvian.pipelines.speech_tracking.speech"
SPEECH = Stage(
    "speech", "Speech envelope", f"{_HERE}.subject:run", version=1, sizes=Sizes(megabytes=3)
)
RATES = Stage("speech-rates", "Pauses and rates", f"{_HERE}.rates:run", version=1)
GROUP = Stage("speech-group", "Speech of the group", f"{_HERE}.group:run", version=1)

_SHAPE_THE_ENVELOPE = {"holds", "event", "offset", "file_channel"}


def add_speech(graph: Graph, recipe: SpeechTrackingRecipe, subjects: Chosen) -> dict[str, Step]:
    """Each subject's step of the stage "speech", which leaves a `Voice`."""
    spoken = [each.source for chosen in subjects.values() for each in chosen if each.events]
    support = without_sounds_of_tracks(graph.support)
    feeds, steps = iter(feeds_of(spoken, support, recipe.speech, graph.warnings)), {}
    for label, chosen in subjects.items():
        inputs = [each.source for each in chosen]
        recordings: list[dict[str, Any]] = [{"events": each.events} for each in chosen]
        for own in (each for each in recordings if each["events"]):
            feed = next(feeds)
            own |= {"channel": feed.channel, "files": [_index(inputs, f) for f in feed.files]}
        settings = {
            "conditions": list(recipe.conditions),
            "recordings": recordings,
            "speech": recipe.speech.model_dump(include=_SHAPE_THE_ENVELOPE),
        }
        cost = 1 + sum(each.contents.n_samples for each in inputs) / 1e7
        steps[label] = graph.add(SPEECH, settings, subject=label, inputs=inputs, cost=cost)
    return steps


def plan(setup: Setup) -> list[Step]:
    """Returns the group steps that leave a `Part`."""
    graph, recipe = setup.graph, setup.recipe
    unused = [each for each in graph.support if each.format == "textgrid"]
    check_tier_names(unused, recipe.speech)
    needs, doubts = [], list[str]()
    for label, own in setup.subjects.items():
        tiers, grids = _tiers(own.speech, graph.support, recipe.speech, unused, doubts)
        settings = {"tiers": tiers, "length": recipe.epochs.length}
        rates = graph.add(RATES, settings, subject=label, inputs=grids, needs=[own.speech])
        needs += [own.speech, rates]
    graph.warnings += dict.fromkeys(doubts)
    if unused:
        listed = list_names((each.name for each in unused), 5)
        graph.warnings.append(
            f"These TextGrids go with no analysed sound: {listed}. "
            "To use one, name it as its sound file, or give it its recording's labels."
        )
    shared: dict[str, Any] = {
        "subjects": list(setup.subjects),
        "conditions": list(recipe.conditions),
    }
    shared |= {"bands": recipe.bands, "length": recipe.epochs.length}
    return [graph.add(GROUP, shared, needs=needs)]


def _tiers(
    speech: Step, support: Sequence[Input], settings: Speech, unused: list[Input], doubts: list[str]
) -> tuple[list[dict[str, Any]], list[Input]]:
    """What `transcripts_of` takes. The TextGrids that fit are taken out of `unused`."""
    sounds, offered = ([e for e in support if e.format == kind] for kind in ("audio", "textgrid"))
    tiers: list[dict[str, Any]] = []
    grids: list[Input] = []
    recordings: Any = speech.settings["recordings"]
    for index, own in enumerate(recordings):
        if not own["events"]:
            continue
        files: dict[int | None, Input | None] = {
            number: speech.inputs[place] for number, place in enumerate(own["files"])
        }
        for number, file in (files or {None: None}).items():
            fitting = grids_of(speech.inputs[index], file, sounds, offered)
            unused[:] = [each for each in unused if each not in fitting]
            tiers += [
                {"index": index, "number": number, "kind": kind, "name": name}
                | {"grid": _index(grids, grid)}
                for kind, (grid, name) in tiers_in(fitting, settings, doubts).items()
            ]
    return tiers, grids


def _index(inputs: list[Input], source: Input) -> int:
    """Adds it if it is new."""
    if source not in inputs:
        inputs.append(source)
    return inputs.index(source)
