"""Reads the headline effect from the subjects' maps, or measures it at their sensors."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from sylvian.cleaning.clean_trials import Floats
from sylvian.connectivity.coherence import CrossSpectra
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.io.inputs import BRAIN_TYPES
from sylvian.pipelines.speech_tracking.maps.imaging import rotated
from sylvian.pipelines.speech_tracking.maps.peaks import near_artifacts
from sylvian.pipelines.speech_tracking.maps.stack import Stack, fisher_z
from sylvian.pipelines.speech_tracking.paired import Paired
from sylvian.pipelines.speech_tracking.pipeline import check_bands
from sylvian.pipelines.speech_tracking.recipe import SpeechTrackingRecipe
from sylvian.pipelines.speech_tracking.sensors.array import Sensor
from sylvian.pipelines.speech_tracking.sensors.measuring import sensor_spectra
from sylvian.pipelines.speech_tracking.sensors.selection import select
from sylvian.robustness.headline import Effect, Picks

# From a recipe to the greatest coherence, (genuine and rotated, subjects).
Maxima = Callable[[SpeechTrackingRecipe], Floats]


def reader(
    context: StepContext, picks: Picks, last: Mapping[str, Any]
) -> Callable[[SpeechTrackingRecipe], Effect]:
    in_sources = last["recipe"]["space"] == "source"
    maxima = (_in_sources if in_sources else _at_sensors)(context, picks, last)

    def effect(recipe: SpeechTrackingRecipe) -> Effect:
        genuine, null = fisher_z(maxima(recipe))
        return Effect(
            f"Peak coherence with speech minus rotated speech ({', '.join(picks.values())})",
            "Difference in Fisher's z",
            dict(zip(last["subjects"], (genuine - null).tolist(), strict=True)),
        )

    return effect


def _in_sources(context: StepContext, picks: Picks, last: Mapping[str, Any]) -> Maxima:
    stack = Stack.load(context, last["subjects"])
    cell = stack.conditions.index(picks["condition"]), stack.bands.index(picks["band"])
    maps = np.array([stack.genuine[:, *cell], stack.null[:, *cell]])

    def maxima(recipe: SpeechTrackingRecipe) -> Floats:
        marked = near_artifacts(stack.volume.positions, recipe.maps.artifacts)
        return np.fmax.reduce(maps[..., ~marked], axis=-1, initial=np.nan)

    return maxima


def _at_sensors(context: StepContext, picks: Picks, last: Mapping[str, Any]) -> Maxima:
    condition, subjects = picks["condition"], []
    planned = SpeechTrackingRecipe.model_validate(last["recipe"])
    for label in last["subjects"]:
        paired, heard = Paired.of(context, label), Notes.load(context.output_of("speech", label))
        sounds = [row["channel"] for row in heard.rows if row["origin"] == "channel"]
        sounds += filter(None, [planned.speech.channel])
        # Cleaning has kept no other type of brain channel than those that are analysed.
        chosen = select(paired, list(BRAIN_TYPES), sounds, planned.sites, None, Notes())
        subjects.append((paired, chosen.sites))

    @cache
    def in_band(band: tuple[float, float]) -> Floats:
        return np.transpose([_greatest(*own, condition, band) for own in subjects])

    def maxima(recipe: SpeechTrackingRecipe) -> Floats:
        if picks["band"] not in recipe.bands:
            raise InputError(f"It has no band {picks['band']}.")
        check_bands(recipe, last["sfreq"])
        return in_band(recipe.bands[picks["band"]])

    return maxima


def _greatest(
    paired: Paired, sensors: Sequence[Sensor], condition: str, band: Sequence[float]
) -> list[float]:
    bins, speech = paired.bins(band), paired.speech(condition)
    signals = sensor_spectra(paired, condition, sensors, bins)
    both = speech, rotated(speech, paired.brain.clean.sfreq)
    return [CrossSpectra.of(signals, paired.spectra(each, bins)).best()[0].max() for each in both]
