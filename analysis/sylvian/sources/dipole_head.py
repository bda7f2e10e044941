"""Template heads in which a dipole can be tried anywhere, at little cost. In MNI305 metres."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from numpy.typing import NDArray

from sylvian.sources.bem import add_readings, make_conductor, transfer_of
from sylvian.sources.head import template_head
from sylvian.sources.modelling import sphere_of
from sylvian.sources.sphere import RELATIVE_RADII, sphere_potentials
from sylvian.sources.template_layers import CENTRE, template_layers
from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]

CLEARANCE = 0.003  # of a dipole from the skull, where boundary elements lose their accuracy
_SHARPNESS = 250  # of the average over rays that smooths the brain's boundary: an SD of 3.6°


@dataclass(frozen=True, eq=False)
class DipoleHead:
    """A head with one cap on it."""

    gains: Callable[[Floats], Floats]  # of unit dipoles at points: (points, 3, electrodes)
    centre: Floats
    limit: Callable[[Floats], Floats]  # how far from the centre dipoles may lie, by direction

    def reach(self, points: Floats) -> Floats:
        """0 at the centre, and 1 at the limit."""
        offsets = points - self.centre
        return np.linalg.norm(offsets, axis=1) / self.limit(unit_vectors(offsets))

    def confined(self, points: Floats) -> Floats:
        return self.centre + (points - self.centre) / np.maximum(self.reach(points), 1)[:, None]


@cache
def scalp_transfer() -> Floats:
    """(scalp's vertices, all vertices): from the potentials in an endless medium to the scalp's.

    It is most of the work, and the same for every cap.
    """
    layers = template_layers()
    conductor = make_conductor(*layers.meshes, conductivities=layers.conductivities)
    scalp = np.eye(len(conductor.vertices), len(layers.meshes[0].positions))
    return transfer_of(conductor, scalp).T


def layered_head(electrodes: Floats, transfer: Floats) -> DipoleHead:
    """The boundary-element model. `transfer` is what `scalp_transfer` gives."""
    scalp, _, brain = meshes = template_layers().meshes
    faces, shares = scalp.project(electrodes)
    weights = np.einsum("ec,ecv->ve", shares, transfer[scalp.faces[faces]], order="C")
    vertices = np.vstack([mesh.positions for mesh in meshes])
    boundary = brain.positions - CLEARANCE * brain.normals - CENTRE
    return DipoleHead(partial(_gains, vertices, weights), CENTRE, partial(_radius, boundary))


def spherical_head(electrodes: Floats) -> DipoleHead:
    sphere = sphere_of(template_head())
    radius = RELATIVE_RADII[0] * sphere.radius - CLEARANCE
    return DipoleHead(
        lambda points: sphere_potentials(sphere, electrodes, points).transpose(1, 2, 0),
        sphere.centre,
        lambda rays: np.full(len(rays), radius),
    )


def _gains(vertices: Floats, weights: Floats, points: Floats) -> Floats:
    gains = np.zeros((len(points), 3, weights.shape[1]))
    add_readings(gains.swapaxes(1, 2), vertices, weights, points)
    return gains


def _radius(boundary: Floats, rays: Floats) -> Floats:
    radii = np.linalg.norm(boundary, axis=1)
    nearness = np.exp(_SHARPNESS * (rays @ (boundary.T / radii) - 1))
    return nearness @ radii / nearness.sum(axis=1)
