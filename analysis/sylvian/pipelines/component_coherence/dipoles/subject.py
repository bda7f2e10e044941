"""Fits one subject's dipoles."""

import numpy as np

from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError, counted
from sylvian.pipelines.component_coherence.decomposition.components import Components
from sylvian.pipelines.component_coherence.dipoles.electrodes import FEWEST, on_cap
from sylvian.sources.cap import lay_cap
from sylvian.sources.dipole_fit import Dipoles, fit_dipoles
from sylvian.sources.dipole_head import layered_head, scalp_transfer, spherical_head
from sylvian.vectors import unit_vectors

_TRANSFER = "transfer.npy"


def solve_head(context: StepContext) -> None:
    """Once for all subjects, whatever their caps."""
    np.save(context.out / _TRANSFER, scalp_transfer())


def run(context: StepContext, *, head: str) -> None:
    notes = Notes()
    if components := Components.load(context.output_of("decomposition")):
        names = _fitted_electrodes(components)
        used = [components.channels.index(name) for name in names]
        cap = lay_cap(names, components.positions[used])
        if head == "bem":
            model = layered_head(cap.places, np.load(context.needs["dipole-head"] / _TRANSFER))
        else:
            model = spherical_head(cap.places)
        notes.rows = _rows(fit_dipoles(model, components.maps[used].astype(float)))
        in_mm = (np.c_[cap.places, cap.gaps] * 1000).round(1).tolist()
        notes.facts = {"is_layout": cap.is_layout, "cap": dict(zip(names, in_mm, strict=True))}
    notes.save(context.out)


def _fitted_electrodes(components: Components) -> list[str]:
    is_placed = np.isfinite(components.positions).all(axis=1)
    names = on_cap(np.array(components.channels)[is_placed].tolist())
    if len(names) < FEWEST:
        raise InputError(
            f"The components cover {counted(len(names), 'scalp electrode')} with a position, and "
            f"a dipole needs at least {FEWEST}. Add a montage, mark fewer channels as bad, or "
            "leave the subject out."
        )
    return names


def _rows(dipoles: Dipoles) -> list[dict[str, float]]:
    """A component's scale is a convention, so moments are given a length of 1."""
    places, moments = (dipoles.positions * 1000).round(1), unit_vectors(dipoles.moments).round(4)
    return [
        {"component": index + 1}
        | dict(zip("xyz", places[index].tolist(), strict=True))
        | {"residual_variance": float(left), "inside": bool(dipoles.inside[index])}
        | {f"moment_{axis}": float(part) for axis, part in zip("xyz", moments[index], strict=True)}
        for index, left in enumerate(dipoles.residual_variance)
    ]
