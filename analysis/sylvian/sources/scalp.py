"""How far points lie from a scalp. This needs only NumPy."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sylvian.sources.mesh import Mesh
from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]

MIN_POINTS = 10
NEVER_KEPT = 0.03  # m from the scalp
_ALWAYS_KEPT = 0.005
_BLOCK = 16


@dataclass(frozen=True, eq=False)
class Scalp:
    mesh: Mesh

    @cached_property
    def samples(self) -> tuple[Floats, Floats]:
        """Points about 2 mm apart on the scalp, and their normals."""
        mesh = self.mesh
        steps = 4 if len(mesh.faces) > 2000 else 8
        grid = np.array([(a, b, steps - 1 - a - b) for a in range(steps) for b in range(steps - a)])
        blend = (grid + 1 / 3) / steps
        points, normals = (
            (blend @ values[mesh.faces]).reshape(-1, 3) for values in (mesh.positions, mesh.normals)
        )
        return points, unit_vectors(normals)

    def measure(self, points: Floats) -> tuple[Floats, Floats]:
        """Each point's distance from the nearest sample, and its height along the normal there.

        Both are negative inside. The height is the finer measure close to the scalp.
        """
        samples, normals = self.samples
        terms = np.vstack([-2 * samples.T, np.sum(samples**2, axis=1)])
        padded = np.column_stack([points, np.ones(len(points))])
        blocks = np.split(padded, range(_BLOCK, len(points), _BLOCK))
        nearest = np.concatenate([(block @ terms).argmin(axis=1) for block in blocks])
        offsets = points - samples[nearest]
        heights = np.sum(offsets * normals[nearest], axis=1)
        return np.copysign(np.linalg.norm(offsets, axis=1), heights), heights


def on_scalp(distances: Floats) -> NDArray[np.bool_]:
    """Which points are no strays. For Gaussian errors, 4.5 median distances are 3 SD."""
    sizes = np.abs(distances)
    return sizes < np.clip(4.5 * np.median(sizes), _ALWAYS_KEPT, NEVER_KEPT)
