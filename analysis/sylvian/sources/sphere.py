"""The potentials of current dipoles in concentric spheres, for EEG without three layers.

This is MNE's method (Berg and Scherg, 1994), with its parameters, and is tested against it. MNE
compiles its own for about 6 s in each process; this takes a tenth of a second.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]

# Brain, cerebrospinal fluid, skull and scalp.
RELATIVE_RADII = (0.90, 0.92, 0.97, 1.0)
CONDUCTIVITIES = (0.33, 1.0, 0.004, 0.33)  # S/m


@dataclass(frozen=True, eq=False)
class Sphere:
    centre: Floats
    radius: float

    def distances(self, points: Floats) -> Floats:
        """From the centre, in radii."""
        return np.linalg.norm(points - self.centre, axis=1) / self.radius


def fit_sphere(points: Floats) -> Sphere:
    terms = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(terms, np.sum(points**2, axis=1))[0][:3]
    return Sphere(centre, float(np.linalg.norm(points - centre, axis=1).mean()))


def sphere_potentials(sphere: Sphere, electrodes: Floats, positions: Floats) -> Floats:
    """(electrodes, dipoles, 3). Each electrode is moved along its radius onto the sphere."""
    from mne import make_sphere_model

    model = make_sphere_model((0, 0, 0), 1.0, None, RELATIVE_RADII, CONDUCTIVITIES, verbose="error")
    sites = unit_vectors(electrodes - sphere.centre)[:, None]
    dipoles = (positions - sphere.centre) / sphere.radius
    potentials = np.zeros((len(electrodes), len(positions), 3))
    # The shells act like three dipoles along the same radius in a uniform sphere.
    for depth, strength in zip(model["mu"], model["lambda"], strict=True):
        offsets = sites - depth * dipoles
        reach = np.linalg.norm(offsets, axis=-1, keepdims=True)
        facing = np.sum(sites * offsets, axis=-1, keepdims=True)
        boundary = (sites * reach + offsets) / (reach * (reach + facing))
        potentials += strength * (2 * offsets / reach**3 + boundary)
    return potentials / (4 * np.pi * sphere.radius**2)
