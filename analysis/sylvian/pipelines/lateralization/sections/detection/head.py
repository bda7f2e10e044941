"""A subject's head as planting needs it: where sources can lie, and the recipe's filters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning.sensing import Sensing
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError, list_names
from sylvian.pipelines.lateralization.regions.annotations import (
    annotation_for,
    read_annotation,
    uploaded_annotations,
)
from sylvian.pipelines.lateralization.regions.definitions import locate
from sylvian.sources.areas import Area, Indices, Locator
from sylvian.sources.beamformer import make_lcmv
from sylvian.sources.head_model import HeadModel
from sylvian.sources.parcels import HEMISPHERES
from sylvian.sources.regions import region_filter

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Sources:
    """Those of two regions in the left hemisphere, and of the same two in the right."""

    gain: Floats  # (channels of the standardized trials, sources, 3), per A m
    normals: Floats  # zeros in a volume
    places: list[Indices]
    sensors: str

    def fields(self, rng: np.random.Generator) -> Floats:
        """(channels, sources). A current follows the cortex's normal, or in a volume any way."""
        currents = self.normals if self.normals.any() else rng.standard_normal(self.normals.shape)
        return np.einsum(
            "csk,sk->cs", self.gain, currents / np.linalg.norm(currents, axis=1)[:, None]
        )

    def filters(
        self, csd: Floats, fitted: Floats, *, region_signal: Any, regularization: float, rank: int
    ) -> Floats:
        found = make_lcmv(
            self.gain,
            self.normals,
            fitted,
            regularization=regularization,
            sensors=self.sensors,
            rank=rank,
        )
        currents = self.normals if self.normals.any() else found.orientations
        fold = partial(region_filter, csd=csd, method=region_signal)
        return np.array([fold(found.weights[own], currents[own]).weights for own in self.places])


def sensor_filters(csd: Floats, _fitted: Floats, *, members: Sequence[Sequence[int]]) -> Floats:
    """The first principal component of each region's channels. wPLI ignores its sign."""
    weights = np.zeros((len(members), len(csd)))
    for row, picks in zip(weights, members, strict=True):
        row[picks] = np.linalg.eigh(csd[np.ix_(picks, picks)]).eigenvectors[:, -1]
    return weights


def sources_in(
    context: StepContext, areas: Mapping[str, Mapping[str, Any]], clean: str | None
) -> Sources:
    """In sensor space, `clean` names the step that left the clean trials."""
    model = HeadModel.load(context.output_of("head-model") / "head_model.npz")
    sensing = Sensing.load(context.output_of("epochs"))
    if lacking := [name for name in sensing.sensors if name not in model.channels]:
        raise InputError(
            f"Nothing can be planted in {list_names(lacking)}: the head model does not cover "
            "them. Give them positions, or turn detection off."
        )
    uploaded = uploaded_annotations(context.inputs)
    chosen = {name: annotation_for(str(context.subject), name, uploaded) for name in uploaded}
    locator = Locator(model.space, model.positions, partial(read_annotation, chosen))
    defined = {name: Area(**area) for name, area in areas.items()}
    found = locate(locator, defined, [list(areas)], model.usable)
    places = [found[name, side] for side in HEMISPHERES for name in areas]
    wanted = np.unique(np.concatenate(places))
    gain = model.gain[:, wanted]
    if clean:
        gain = _as_recorded(gain, model, context, clean)
    places = [np.searchsorted(wanted, own) for own in places]
    return Sources(sensing.seen(gain, model.channels), model.normals[wanted], places, model.sensors)


def _as_recorded(gain: Floats, model: HeadModel, context: StepContext, clean: str) -> Floats:
    """With the files' projectors and a reference, which in source space `Sensing` applies."""
    from sylvian.cleaning.clean_trials import CleanTrials  # only sensor space waits for MNE
    from sylvian.cleaning.epochs import projecting_out, projector_vectors

    info = CleanTrials.load(context.needs[clean]).info()
    if model.sensors == "eeg":
        gain = gain - gain.mean(axis=0)
    return np.tensordot(projecting_out(projector_vectors([info], model.channels)), gain, 1)
