"""The local maxima of a mean map, and those of them that become sites."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning.clean_trials import Floats
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.pipelines.speech_tracking.maps.settings import ARTIFACT_RADIUS
from sylvian.pipelines.speech_tracking.maps.stack import Stack
from sylvian.sources.volume import Volume

SIDES = ("lh", "rh")


class Maximum(NamedTuple):
    source: int
    hemisphere: str  # empty on the midline
    artifact: bool


def find_maxima(
    volume: Volume, mean: Floats, artifacts: Sequence[Sequence[float]]
) -> list[Maximum]:
    """The strongest first."""
    found = []
    for source in volume.maxima(mean).tolist():
        place = volume.positions[source]
        marked = near_artifacts(place, artifacts)
        found.append(Maximum(source, SIDES[int(place[0] > 0)] if place[0] else "", bool(marked)))
    return found


def near_artifacts(places: Floats, artifacts: Sequence[Sequence[float]]) -> NDArray[np.bool_]:
    """Of places (..., 3), in mm."""
    distances = np.linalg.norm(places[..., None, :] - np.reshape(artifacts, (-1, 3)), axis=-1)
    return (distances <= ARTIFACT_RADIUS + 1e-6).any(axis=-1)


def strongest(maxima: Sequence[Maximum]) -> dict[str, Maximum]:
    """Of each hemisphere that has one which is no artifact."""
    best = {each.hemisphere: each for each in reversed(maxima) if not each.artifact}
    return {side: best[side] for side in SIDES if side in best}


def choose(context: StepContext, *, subjects: list[str], artifacts: list[list[float]]) -> None:
    """It does not wait for the test, so a new level leaves the directions as they are."""
    stack, sites = Stack.load(context, subjects), {}
    for index, band in enumerate(stack.bands):
        maxima = find_maxima(stack.volume, stack.pooled(index), artifacts)
        sites[band] = {side: each.source for side, each in strongest(maxima).items()}
    if not any(sites.values()):
        raise InputError(
            "No map has a maximum in either hemisphere that is not marked as an artifact, so there "
            "is no site. Take places out of maps.artifacts, or use sensor space."
        )
    Notes(facts={"sites": sites}).save(context.out)
