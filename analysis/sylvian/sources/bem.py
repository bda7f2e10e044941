"""The magnetic field of current dipoles in a single-layer boundary-element model.

This is MNE's method, linear collocation (de Munck, 1992), and is tested against it. It is written
as matrix products, which are several times faster and need no compiling on first use.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lu_factor, lu_solve
from scipy.spatial.distance import cdist

from sylvian.sources.coils import Coils
from sylvian.sources.mesh import Mesh

Floats = NDArray[np.float64]

_MU_0_OVER_4_PI = 1e-7
_BLOCK = 64  # rows at a time, so that the intermediate arrays stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Conductor:
    """A uniform conductor. Its conductivity does not affect the magnetic field."""

    surface: Mesh
    factors: tuple[Floats, NDArray[np.int32]]  # LU factors of the equations for the potential


def make_conductor(surface: Mesh) -> Conductor:
    count = len(surface.positions)
    # The constant fixes the mean potential, which the physics leaves open.
    equations = np.eye(count) + 1 / count - _solid_angles(surface) / (2 * np.pi)
    return Conductor(surface, lu_factor(equations, overwrite_a=True))


def dipole_fields(conductor: Conductor, coils: Coils, positions: Floats) -> Floats:
    """What each sensor reads from unit dipoles (A m) along x, y and z: (sensors, dipoles, 3)."""
    surface = conductor.surface
    # Volume currents act like dipoles normal to the surface, in proportion to the potential.
    per_potential = -np.einsum(
        "vsk,vk->vs", _free_fields(coils, surface.positions), surface.vertex_vectors
    )
    transfer = lu_solve(conductor.factors, per_potential, trans=1) / (2 * np.pi)

    fields = _free_fields(coils, positions)
    for rows in _blocks(len(positions)):
        offsets = surface.positions.T - positions[rows, :, None]
        potentials = offsets * _inverse_cubes(positions[rows], surface.positions)[:, None]
        volume = potentials.reshape(-1, len(transfer)) @ transfer
        fields[rows] += volume.reshape(len(potentials), 3, -1).swapaxes(1, 2)
    return _MU_0_OVER_4_PI * fields.swapaxes(0, 1)


def _free_fields(coils: Coils, positions: Floats) -> Floats:
    """The Biot-Savart law, (point - dipole) x direction / distance³, as (dipoles, sensors, 3)."""
    terms = np.hstack([np.cross(coils.points, coils.directions), coils.directions])
    sensors = zip(
        *(np.split(part, coils.starts[1:]) for part in (coils.points, terms)), strict=True
    )
    sums = np.stack([_inverse_cubes(positions, points) @ own for points, own in sensors], axis=1)
    return sums[..., :3] - np.cross(positions[:, None], sums[..., 3:])


def _solid_angles(surface: Mesh) -> Floats:
    """The solid angle of each vertex's linear basis function (columns) from each vertex (rows)."""
    count, faces = len(surface.positions), surface.faces
    angles = np.zeros((count, count))
    for rows in _blocks(len(faces)):
        shares = _corner_shares(surface, rows)
        for corner, share in zip(faces[rows].T, shares, strict=True):
            np.add.at(angles, corner, share)
    angles = angles.T
    # A vertex sees its own faces edge-on, yet the whole surface must subtend 2π. Half of what
    # is missing goes to the vertex and half to its neighbours.
    missing = 2 * np.pi - angles.sum(axis=1)
    start, end = surface.edges.T
    angles[np.diag_indices(count)] = missing / 2
    angles[start, end] += (missing / (2 * np.bincount(start)))[start]
    return angles


def _corner_shares(surface: Mesh, rows: slice) -> Floats:
    """De Munck's formula: (corners, faces, viewpoints). Zero from a face's own corners."""
    faces, views = surface.faces[rows], surface.positions
    corners = views[faces.T]
    double_area = 2 * np.linalg.norm(surface.face_vectors[rows], axis=1, keepdims=True)
    normal = 2 * surface.face_vectors[rows] / double_area
    # Everything with a corner axis below describes the side that is opposite that corner.
    start, end = np.roll(corners, -1, axis=0), np.roll(corners, -2, axis=0)
    side = end - start
    length = np.linalg.norm(side, axis=-1, keepdims=True)
    reach = np.stack([cdist(corner, views) for corner in corners])
    to_start, to_end = np.roll(reach, -1, axis=0), np.roll(reach, -2, axis=0)

    height = np.sum(normal * corners[0], axis=-1, keepdims=True) - normal @ views.T
    dots = (to_start**2 + to_end**2 - length**2) / 2
    whole = 2 * np.arctan2(double_area * height, reach.prod(axis=0) + (dots * reach).sum(axis=0))
    inward = np.cross(normal, side)
    barycentric = (inward @ views.T - np.sum(inward * start, axis=-1, keepdims=True)) / double_area
    own = (reach == 0).any(axis=0)
    detour = np.where(own, 1, to_start + to_end - length)
    line_integrals = np.log1p(2 * length / detour) / length
    slopes = np.einsum("ifk,jfk->fij", side, side) @ line_integrals.swapaxes(0, 1)
    shares = barycentric * whole + height / double_area * slopes.swapaxes(0, 1)
    return np.where(own, 0, shares)


def _inverse_cubes(first: Floats, second: Floats) -> Floats:
    squares = cdist(first, second, "sqeuclidean")
    return 1 / (squares * np.sqrt(squares))


def _blocks(count: int) -> Iterator[slice]:
    return (slice(start, start + _BLOCK) for start in range(0, count, _BLOCK))
