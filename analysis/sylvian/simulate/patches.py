"""Patches of active cortex. They lie on a finer mesh than the analysis's sources."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.sources import template

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Patch:
    """Dipoles that share one time course. The lengths of their moments add up to 1."""

    positions: Floats  # MNI (m)
    moments: Floats


def cortical_patch(hemisphere: str, centre: Floats, extent: float) -> Patch:
    """Outward current of Gaussian density, with SD `extent` (m). An extent of 0 is one dipole."""
    cortex = template.cortex(hemisphere)
    (distances,) = cortex.distances_from([cortex.nearest(centre)], limit=2.5 * extent)
    inside = np.isfinite(distances)
    density = np.exp(-((distances[inside] / (extent or 1)) ** 2) / 2)
    moments = cortex.vertex_vectors[inside] * density[:, None]
    return Patch(cortex.positions[inside], moments / np.linalg.norm(moments, axis=1).sum())


def nearby_cortex(
    hemisphere: str, centre: Floats, rng: np.random.Generator, within: float = 0.005
) -> Floats:
    """A random point of cortex, at most `within` (m) along the surface from the centre."""
    cortex = template.cortex(hemisphere)
    (distances,) = cortex.distances_from([cortex.nearest(centre)], limit=within)
    return rng.choice(cortex.positions[np.isfinite(distances)])
