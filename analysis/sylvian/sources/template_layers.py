"""Scalp, skull and brain of the template, from the two surfaces that MNE ships. In metres."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from sylvian.sources import template
from sylvian.sources.head import Layers
from sylvian.sources.mesh import Mesh
from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]

CONDUCTIVITIES = (0.3, 0.006, 0.3)  # S/m, MNE's. A skull of 1/80 drives more dipoles to the edge.
CENTRE = np.array([0.0, -0.02, 0.01])  # from which all of the inner skull can be seen

_SKULL = 0.006  # its thickness, where there is room
_DEEPEST = 0.035  # of the scalp beyond the inner skull. Face and neck are cut off there.


@cache
def template_layers() -> Layers:
    """With 642 vertices a surface."""
    return layers_around(template.inner_skull().coarser().coarser())


def layers_around(brain: Mesh) -> Layers:
    """Skull and scalp get a vertex on the ray from the centre through each of the brain's."""
    rays = unit_vectors(brain.positions - CENTRE)
    room = _reach(template.scalp(), rays) - np.linalg.norm(brain.positions - CENTRE, axis=1)
    slant = np.sum(rays * brain.normals, axis=1)
    scalp, skull = (
        Mesh(brain.positions + rays * beyond[:, None], brain.faces)
        for beyond in (np.minimum(room, _DEEPEST), np.minimum(room / 2, _SKULL / slant))
    )
    return Layers((scalp, skull, brain), CONDUCTIVITIES)


def _reach(surface: Mesh, rays: Floats) -> Floats:
    """How far each ray from the centre runs before it meets the surface."""
    corners = surface.positions[surface.faces] - CENTRE
    # A ray that meets a face is a mixture of its corners, with no negative share.
    shares = rays @ np.linalg.inv(corners).transpose(2, 1, 0)
    return 1 / np.where((shares > -1e-9).all(axis=0), shares.sum(axis=0), 0).max(axis=1)
