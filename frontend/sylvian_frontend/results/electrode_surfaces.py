"""The template's outer surface, as a backdrop for electrodes. All in mm."""

from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

from sylvian.sources import template
from sylvian.sources.gyri import GYRI, gyrus_of_vertices
from sylvian.sources.mesh import unit_vectors
from sylvian_frontend.results import scene
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.theme import HEMISPHERES

Floats = NDArray[np.float64]

BACKDROP = "electrode-cortex"

_MARKER = 3.5  # the radius within which cortex would hide a marker
_AREAS = {
    "stg": ("superiortemporal", "transversetemporal"),
    "ifg": ("parsopercularis", "parstriangularis", "parsorbitalis"),
    "mfg": ("caudalmiddlefrontal", "rostralmiddlefrontal"),
    "precentral": ("precentral",),
    "postcentral": ("postcentral",),
}


def side_of(electrodes: pd.DataFrame) -> pd.Series:
    return (electrodes["x"] > 0).map({False: "lh", True: "rh"})


@cache
def surfaces(sides: tuple[str, ...]) -> list[Plotly]:
    return [
        scene.hemisphere(template.surface("pial", side), template.sulcal_depth(side), side, sides)
        | {"meta": {"gyri": _numbered(gyrus_of_vertices(side), side)}}
        for side in sides
    ]


def gyri_of(electrodes: pd.DataFrame) -> list[int]:
    """As `surfaces` numbers them: each electrode's own area, or else the nearest gyrus."""
    found = []
    areas = electrodes["area"].astype(str).fillna("").str.rpartition("-")[2]
    places = electrodes[["x", "y", "z"]].to_numpy(float)
    for area, side, place in zip(areas, side_of(electrodes), places, strict=True):
        if area in _AREAS:
            gyrus = GYRI.index(_AREAS[area][0])
        else:
            gyrus = gyrus_of_vertices(side)[template.surface("pial", side).nearest(place)]
        found.append(int(_numbered(np.array(gyrus), side)))
    return found


def lifted(points: Floats, side: str) -> Floats:
    """Each moved straight outwards, until it is just clear of the cortex."""
    planes, areas = _hull(side)
    nearness = np.exp((points @ planes[:, :3].T + planes[:, 3]).clip(-200, 200) / 4)
    outward = unit_vectors((nearness * areas) @ planes[:, :3])
    pial, covers = template.surface("pial", side).positions, []
    for point, direction in zip(points, outward, strict=True):
        # Most of the cortex lies too far inwards to cover anything.
        offsets = pial[pial @ direction > point @ direction - 3] - point
        heights = offsets @ direction
        is_over = np.einsum("vk,vk->v", offsets, offsets) - heights**2 < _MARKER**2
        covers.append(heights[is_over].max(initial=-2) + 2)
    return points + outward * np.array(covers)[:, None]


@cache
def _hull(side: str) -> tuple[Floats, Floats]:
    """The planes of a hemisphere's convex hull, and the areas of its faces."""
    hull = ConvexHull(template.surface("pial", side).positions)
    first, second, third = hull.points[hull.simplices.T]
    return hull.equations, np.linalg.norm(np.cross(second - first, third - first), axis=1)


def _numbered(gyri: NDArray[np.intp], side: str) -> NDArray[np.intp]:
    """The parts of an area share a number, which is another in each hemisphere."""
    whole = {part: parts[0] for parts in _AREAS.values() for part in parts}
    numbers = np.array([GYRI.index(whole.get(name, name)) for name in GYRI])
    return numbers[gyri] + len(GYRI) * list(HEMISPHERES).index(side)
