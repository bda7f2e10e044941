"""Triangle meshes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sylvian.vectors import unit_vectors

_CANDIDATES = 8  # faces among which a point's nearest is sought
_RAY = np.array([0.1372, 0.2918, 0.9466])  # along no axis, so that grids miss the edges
_BLOCK = 16


@dataclass(frozen=True, eq=False)
class Mesh:
    """A closed surface whose faces run anticlockwise when seen from outside."""

    positions: NDArray[np.float64]
    faces: NDArray[np.intp]

    @cached_property
    def face_vectors(self) -> NDArray[np.float64]:
        """Each face's outward normal, as long as its area."""
        first, second, third = self.positions[self.faces.T]
        return np.cross(second - first, third - first) / 2

    @cached_property
    def vertex_vectors(self) -> NDArray[np.float64]:
        """Each vertex's third of the face vectors around it."""
        total = np.zeros_like(self.positions)
        np.add.at(total, self.faces, self.face_vectors[:, None] / 3)
        return total

    @cached_property
    def normals(self) -> NDArray[np.float64]:
        return unit_vectors(self.vertex_vectors)

    @cached_property
    def edges(self) -> NDArray[np.intp]:
        """Every edge, once in each direction."""
        return np.stack([self.faces, np.roll(self.faces, -1, axis=1)], axis=-1).reshape(-1, 2)

    @property
    def volume(self) -> float:
        """Negative if the faces run the wrong way round."""
        return float(np.sum(self.positions * self.vertex_vectors) / 3)

    @property
    def is_closed(self) -> bool:
        count = len(self.positions)
        forth, back = (np.sort(self.edges @ code) for code in ([count, 1], [1, count]))
        return bool((forth == back).all()) and len(np.unique(self.faces)) == count

    @property
    def is_subdivided(self) -> bool:
        """Whether `coarser` applies."""
        kept, rest = divmod(len(self.positions) + 6, 4)
        older = self.edges < kept
        if rest or older.all(axis=1).any():
            return False
        parents = np.bincount(self.edges[older[:, 1], 0], minlength=len(self.positions))
        return bool((parents[kept:] == 2).all())

    def moved(self, transform: NDArray[np.float64]) -> "Mesh":
        return Mesh(transformed(transform, self.positions), self.faces)

    def merged(self, cell: float) -> "Mesh":
        """A lighter mesh, with one vertex for all those in each cube of this size."""
        cubes = np.floor((self.positions - self.positions.min(axis=0)) / cell).astype(np.intp)
        codes = np.ravel_multi_index(tuple(cubes.T), cubes.max(axis=0) + 1)
        _, owners, counts = np.unique(codes, return_inverse=True, return_counts=True)
        sums = np.column_stack([np.bincount(owners, axis) for axis in self.positions.T])
        faces = owners[self.faces]
        faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
        # Two faces on the same corners are a flap that has no outside.
        _, twins, copies = np.unique(
            np.sort(faces), axis=0, return_inverse=True, return_counts=True
        )
        faces = faces[copies[twins] == 1]
        used, renumbered = np.unique(faces, return_inverse=True)
        return Mesh((sums / counts[:, None])[used], renumbered.reshape(-1, 3))

    def coarser(self) -> "Mesh":
        """Undo one subdivision of an icosahedral mesh, whose older vertices come first."""
        kept = (len(self.positions) + 6) // 4
        # Each newer vertex halves an older edge. A face of three of them is the middle of an
        # older face, whose corners are the ends that those edges share.
        halves = self.edges[self.edges[:, 1] < kept]
        ends = halves[np.argsort(halves[:, 0]), 1].reshape(-1, 2)
        sides = ends[self.faces[(self.faces >= kept).all(axis=1)] - kept]
        shared = (sides[..., :1] == np.roll(sides, -1, axis=1)).any(axis=-1)
        return Mesh(self.positions[:kept], np.where(shared, sides[..., 0], sides[..., 1]))

    def nearest(self, point: NDArray[np.float64]) -> int:
        return int(np.linalg.norm(self.positions - point, axis=1).argmin())

    def project(self, points: NDArray[np.float64]) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        """The surface's nearest spot to each point: its face, and the shares of its corners."""
        from scipy.spatial import KDTree

        corners = self.positions[self.faces]
        near = KDTree(corners.mean(axis=1)).query(points, min(_CANDIDATES, len(corners)))[1]
        # From each point to the corners of the faces around it: (points, faces, corners, 3).
        starts = corners[near] - points[:, None, None]
        ends = np.roll(starts, -1, axis=2)
        # The nearest spot is either straight below the point, or on one of the three sides.
        areas = np.einsum("pfck,pfk->pfc", np.cross(starts, ends), self.face_vectors[near])
        within = (areas > 0).all(axis=-1, keepdims=True)
        below = np.where(within, np.roll(areas, -1, axis=-1), [1, 0, 0])
        below /= below.sum(axis=-1, keepdims=True)
        sides = ends - starts
        lengths = np.sum(sides**2, axis=-1).clip(np.finfo(float).tiny)
        along = np.clip(-np.sum(starts * sides, axis=-1) / lengths, 0, 1)[..., None]
        on_sides = (1 - along) * np.eye(3) + along * np.roll(np.eye(3), -1, axis=0)
        shares = np.concatenate([below[:, :, None], on_sides], axis=2)
        distances = np.linalg.norm(shares @ starts, axis=-1).reshape(len(points), -1)
        each, (face, way) = np.arange(len(points)), np.divmod(distances.argmin(axis=1), 4)
        return near[each, face], shares[each, face, way]

    def heights(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """The distance of points from the surface, negative inside it."""
        spots, normals = self.nearest_spots(points)
        offsets = points - spots
        # A crumpled patch can turn the nearest normal inwards. Windings do not depend on it.
        side = 0.5 - self.windings(points) if self.is_closed else np.sum(offsets * normals, axis=1)
        return np.copysign(np.linalg.norm(offsets, axis=1), side)

    def windings(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """How much oftener a ray from each point leaves than enters: 1 inside and 0 outside."""
        corners = self.positions[self.faces.T]
        facing = np.sign(self.face_vectors @ _RAY)
        # The ray meets a face from within the prism that three walls and the face itself bound.
        walls = np.cross(_RAY, np.roll(corners, -1, axis=0) - corners)
        inward = np.concatenate([walls, -self.face_vectors[None]]) * facing[:, None]
        levels = np.sum(inward * corners[[0, 1, 2, 0]], axis=-1)[:, None]
        blocks = np.split(points, range(_BLOCK, len(points), _BLOCK))
        met = ((block @ inward.swapaxes(1, 2) > levels).all(axis=0) for block in blocks)
        return np.concatenate([each @ facing for each in met])

    def nearest_spots(self, points: NDArray[np.float64]) -> NDArray[np.float64]:
        """Where points come to lie on the surface, and the outward direction there."""
        faces, shares = self.project(points)
        values = np.stack([self.positions, self.normals])[:, self.faces[faces]]
        return np.einsum("pc,vpck->vpk", shares, values)

    def distances_from(self, vertices: list[int], limit: float = np.inf) -> NDArray[np.float64]:
        """Distances along the edges, (given vertices, all vertices). Infinite beyond `limit`."""
        from scipy.sparse.csgraph import dijkstra

        return dijkstra(self._graph, indices=vertices, limit=limit)

    @cached_property
    def _graph(self) -> Any:
        from scipy.sparse import csr_array

        start, end = self.edges.T
        lengths = np.linalg.norm(self.positions[start] - self.positions[end], axis=1)
        return csr_array((lengths, (start, end)))


def transformed(transform: NDArray[np.float64], points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Points after a 4 x 4 transform."""
    return points @ transform[:3, :3].T + transform[:3, 3]
