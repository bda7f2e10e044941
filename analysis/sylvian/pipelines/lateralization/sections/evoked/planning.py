"""The steps of this section."""

from collections.abc import Sequence
from typing import Any

from sylvian.cleaning.channels import match_channel
from sylvian.engine.steps import Stage, Step
from sylvian.errors import Problem, RecipeError
from sylvian.io.inputs import BRAIN_TYPES, Input
from sylvian.pipelines.lateralization.edges import sensor_regions
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.pipelines.lateralization.sections.evoked import finding_emg, finding_overt
from sylvian.pipelines.lateralization.sections.evoked.baselines import usable_baseline
from sylvian.pipelines.lateralization.sections.evoked.finding_emg import FoundEmg, emg_channels
from sylvian.pipelines.lateralization.sections.setup import Setup

AVERAGES = Stage("evoked", "Evoked responses", f"{__package__}.averaging:run", version=2)
OVERT = Stage("overt", "Overt against covert", f"{__package__}.contamination:run", version=1)
GROUP = Stage("evoked-group", "Evoked statistics", f"{__package__}.group:run", version=3)

_OF_THE_GROUP = {
    *("span", "windows", "expected_onset", "behaviour"),
    *("alpha", "clusters", "equalize_trials", "emg"),
}
_SPARE_ELECTRODES = 4  # such as a reference, which an EMG amplifier's file also calls EEG


def plan(setup: Setup) -> list[Step]:
    """Returns the steps that leave a `Part`."""
    recipe, graph = setup.recipe, setup.graph
    if recipe.emg.band[0] <= 0:
        raise RecipeError(Problem("emg.band", "The band must start above 0 Hz."))
    brain = _brain_settings(setup)
    emg = finding_emg.find(setup)
    needs = [step for label in setup.labels for step in _add_averages(setup, label, brain, emg)]
    needs += [
        graph.add(OVERT, pair.settings, subject=pair.subject, inputs=pair.inputs, cost=pair.cost)
        for pair in finding_overt.find(setup)
    ]
    if not needs and not emg.tables:
        return []
    with_sources = bool(brain) and recipe.space == "source"
    for own in setup.subjects.values() if with_sources else ():
        needs += filter(None, (own.epochs, own.head_model))
    settings = {
        "keys": recipe.model_dump(include=_OF_THE_GROUP),
        "subjects": setup.labels,
        "left_out": recipe.exclude_subjects if emg.tables else [],
        "conditions": emg.conditions,
        "baseline": brain["baseline"] if brain else None,
        "emg_cut": emg.cut,
        "with_sources": with_sources,
    }
    cost = 1 + len(setup.labels) * with_sources / 2
    needs += setup.roster
    return [graph.add(GROUP, settings, inputs=emg.tables, needs=needs, seed=recipe.seed, cost=cost)]


def muscle_recordings(recipe: LateralizationRecipe, recordings: Sequence[Input]) -> list[Input]:
    """Those from an amplifier of its own, with EMG and neither brain channels nor a region's."""
    regions = sensor_regions(recipe).values() if recipe.space == "sensor" and recordings else ()
    analysed = [name for region in regions for name in (*region.lh, *region.rh)]
    with_meg = any({"mag", "grad"} & {*each.contents.channels.values()} for each in recordings)

    def is_of_muscles(recording: Input) -> bool:
        channels = recording.contents.channels
        named = emg_channels(recording, recipe.emg.channels).values()
        rest = [
            kind for name, kind in channels.items() if kind in BRAIN_TYPES and name not in named
        ]
        spare = _SPARE_ELECTRODES if with_meg and recipe.emg.channels and {*rest} == {"eeg"} else 0
        if not (named or "emg" in channels.values()) or len(rest) > spare:
            return False
        return not any(match_channel(name, channels) for name in analysed)

    return list(filter(is_of_muscles, recordings))


def _brain_settings(setup: Setup) -> dict[str, Any] | None:
    recipe = setup.recipe
    types = next((own.types for own in setup.subjects.values()), None)
    if not recipe.evoked.include or not types:
        return None
    baseline = usable_baseline(recipe, "evoked", setup.epoch, setup.sfreq)
    return baseline and {
        "types": types,
        "baseline": baseline,
        "muscles": recipe.emg.channels,
        "with_noise": recipe.space == "source",
    }


def _add_averages(
    setup: Setup, subject: str, brain: dict[str, Any] | None, emg: FoundEmg
) -> list[Step]:
    muscles = emg.subjects.get(subject, [])
    if not brain and not muscles:
        return []
    settings = {
        "conditions": emg.conditions,
        "equalize": setup.recipe.equalize_trials,
        "brain": brain,
        "emg": {**(emg.cut or {}), "events": [each.events for each in muscles]}
        if muscles
        else None,
    }
    step = setup.graph.add(
        AVERAGES,
        settings,
        subject=subject,
        inputs=[each.source for each in muscles],
        needs=[setup.subjects[subject].clean] if brain else [],
        seed=setup.recipe.seed if muscles else None,
        cost=2 + len(muscles),
    )
    return [step]
