"""What a form offers and starts from, for the keys whose `choices` or `propose` hint names it."""

from collections.abc import Mapping, Sequence
from typing import Any

from sylvian.io.inputs import Input
from sylvian.pipelines.lateralization.edges import signal_name
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.sources.parcels import HEMISPHERES, PARCELS, REGIONS


def region_names(values: Mapping[str, Any], inputs: Sequence[Input]) -> list[str]:
    if values.get("space") != "sensor":
        return [*REGIONS, *PARCELS]
    return [*filter(None, values.get("regions", ())), *_named_by_channels(inputs)]


def space(inputs: Sequence[Input]) -> str:
    """Source space if any recording can go there. The check then names those that cannot."""
    for source in inputs:
        if source.contents.digitized and {"mag", "grad"} & set(source.contents.channels.values()):
            return "source"
    return "sensor"


def regions(inputs: Sequence[Input]) -> dict[str, dict[str, list[str]]]:
    """The regions of the default connection that still need their channels."""
    wanted = [name for pair in LateralizationRecipe().connections for name in pair]
    named = _named_by_channels(inputs)
    return {name: {side: [] for side in HEMISPHERES} for name in wanted if name not in named}


def _named_by_channels(inputs: Sequence[Input]) -> list[str]:
    channels = dict.fromkeys(name for source in inputs for name in source.contents.channels)
    stems = dict.fromkeys(name.rpartition("-")[0] for name in channels)
    return [s for s in stems if all(signal_name(s, side) in channels for side in HEMISPHERES)]
