"""The template's outer surface, as a backdrop for electrodes. All in mm."""

from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

from sylvian.sources import template
from sylvian.sources.gyri import GYRI, gyrus_of_vertices
from sylvian.sources.mesh import unit_vectors
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.theme import GYRUS, HEMISPHERES, SHADOW

Floats = NDArray[np.float64]

BACKDROP = "electrode-cortex"
APART = 110  # of each hemisphere from the middle, when both face the camera

_MARKER = 3.5  # the radius within which cortex would hide a marker
_SHADES = 40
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
    traces = []
    for side in sides:
        pial = template.surface("pial", side)
        x, y, z = turned(pial.positions, side, sides).T.round(1)
        i, j, k = pial.faces.T
        traces.append(
            {"type": "mesh3d", "x": x, "y": y, "z": z, "i": i, "j": j, "k": k}
            | {"intensity": _shades(side), "cmin": 0, "cmax": _SHADES, "showscale": False}
            | {"colorscale": [[0, GYRUS()], [1, SHADOW()]], "hoverinfo": "skip"}
            | {"lighting": {"ambient": 1, "diffuse": 0, "specular": 0, "fresnel": 0}}
            | {"meta": {"gyri": _numbered(gyrus_of_vertices(side), side)}}
        )
    return traces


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


def turned(points: Floats, side: str, sides: tuple[str, ...]) -> Floats:
    """Two hemispheres are each turned a quarter, so that both outer faces look at the camera."""
    if len(sides) == 1:
        return points
    x, y, z = points.T
    outward = -1 if side == "lh" else 1
    return np.c_[outward * (y + APART), -outward * x, z]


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


def _shades(side: str) -> NDArray[np.intp]:
    """Lit from the side and above, and dark in the sulci. Plotly's lamp would falsify tints."""
    x, y, z = template.surface("pial", side).normals.T
    light = 0.88 * np.abs(x) + 0.2 * y + 0.43 * z
    depth = np.interp(template.sulcal_depth(side), [-0.6, 0.9], [0, 1])
    darkness = 0.04 + 0.45 * (1 - light) + 0.45 * depth
    return (darkness.clip(0, 1) * _SHADES).round().astype(np.intp)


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
