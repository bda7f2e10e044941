"""The anatomy that a subject's sources are placed in: the template's, or the subject's own."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import NDArray

from sylvian.sources import template
from sylvian.sources.mesh import Mesh, transformed
from sylvian.sources.scalp import Scalp
from sylvian.sources.spaces import Space, source_positions
from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Layers:
    """Boundaries between tissues, the outermost first, and the conductivity inside each."""

    meshes: tuple[Mesh, ...]
    conductivities: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Head:
    """In metres, and upright: as near to the MNI origin and axes as a rigid move can bring it."""

    scalp: Scalp
    fiducials: Floats | None  # left ear, nasion, right ear; None if nobody marked them
    individual: bool = False
    from_mni: Floats = field(default_factory=lambda: np.eye(4))  # affine
    from_mri: Floats = field(default_factory=lambda: np.eye(4))  # rigid, from FreeSurfer's frame
    cortex: tuple[Floats, Floats] | None = None  # the template's sources on it, and their normals
    warnings: list[str] = field(default_factory=list)

    def sources(self, space: Space, spacing: float) -> tuple[Floats, Floats]:
        """Where the template's sources lie in this head, and the cortical normal at each."""
        if space == "surface" and self.cortex:
            return self.cortex
        positions = transformed(self.from_mni, source_positions(space, spacing))
        if space == "volume":
            return positions, np.zeros_like(positions)
        normals = template.source_normals() @ np.linalg.inv(self.from_mni[:3, :3])
        return positions, unit_vectors(normals)


@cache
def template_head() -> Head:
    return Head(Scalp(template.scalp()), template.fiducials())


def fit_affine(points: Floats, targets: Floats) -> Floats:
    """The 4 x 4 transform that best carries points onto their targets."""
    padded = np.column_stack([points, np.ones(len(points))])
    return np.vstack([np.linalg.lstsq(padded, targets)[0].T, [0, 0, 0, 1]])
