"""What all 3D figures are made of: surfaces, their light, cameras and hemispheres. All in mm."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sylvian.sources.mesh import Mesh
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.theme import GYRUS, HEMISPHERES, MUTED, SHADOW

Floats = NDArray[np.float64]
Views = Mapping[str, tuple[float, float, float]]  # a button's name -> where the camera stands

XYZ = ["x", "y", "z"]
# The first view is the one at the start. From above the camera leans back, so that left is left.
WHOLE_HEAD: Views = {
    "Above": (0, -0.5, 2),
    "Left": (-2, 0, 0.4),  # or the two sides' names would coincide
    "Right": (2, 0, 0.4),
    "Front": (0, 2, 0),
    "Back": (0, -2, 0),
}
# Two things in a row are never seen from behind, where each would be under the other's name.
IN_A_ROW: Views = {"Side": (0, -2, 0), "Above": (0, -0.5, 2), "Below": (0, -0.5, -2)}
FROM_THE_SIDE, FROM_ABOVE = (0.88, 0.2, 0.43), (0.2, 0.2, 0.96)  # lamps, mirrored left and right

_APART = 110  # of each hemisphere's y = 0 from the middle, when both face the camera
_SHADES = 40
# One hemisphere's is square from above, so that it fits whichever way it is turned.
_BOXES = {
    ("lh",): [[-128, 58], [-111, 75], [-60, 88]],
    ("rh",): [[-58, 128], [-111, 75], [-60, 88]],
    ("lh", "rh"): [[-_APART - 76, _APART + 76], [-90, 10], [-60, 88]],
}


def coordinates(points: ArrayLike, digits: int = 1) -> Plotly:
    return dict(zip(XYZ, np.atleast_2d(points).T.round(digits), strict=True))


def sticks(starts: Floats, ends: Floats, colour: str, width: float) -> Plotly:
    points = np.stack([starts, ends, np.full_like(ends, np.nan)], axis=1).reshape(-1, 3)
    return _scenery("lines", points) | {"line": {"color": colour, "width": width}}


def words(points: ArrayLike, texts: list[str], colour: str | list[str]) -> Plotly:
    return _scenery("text", points) | {"text": texts, "textfont": {"color": colour}}


def side_names(apart: float) -> Plotly:
    """Around a whole head, with which they turn."""
    names, colours = zip(*HEMISPHERES.values(), ("Front", MUTED), strict=True)
    points = [[-apart, -18, -20], [apart, -18, -20], [0, apart - 4, 10]]
    return words(points, list(names), [colour() for colour in colours])


def solid(
    mesh: Mesh, depth: Floats | float = 0, lamp: tuple[float, float, float] = FROM_THE_SIDE
) -> Plotly:
    """Dark where the sulcal `depth` is large. The light is painted on: Plotly's falsifies tints."""
    x, y, z = mesh.normals.T
    light = np.c_[np.abs(x), y, z] @ lamp
    darkness = 0.04 + 0.45 * (1 - light) + 0.45 * np.interp(depth, [-0.6, 0.9], [0, 1])
    return _mesh(mesh) | {
        "intensity": (darkness.clip(0, 1) * _SHADES).round().astype(np.intp),
        **{"cmin": 0, "cmax": _SHADES, "showscale": False},
        "colorscale": [[0, GYRUS()], [1, SHADOW()]],
        "lighting": {"ambient": 1, "diffuse": 0, "specular": 0, "fresnel": 0},
    }


def see_through(mesh: Mesh) -> Plotly:
    lighting = {"ambient": 0.8, "diffuse": 0.5, "specular": 0}
    return _mesh(mesh) | {"color": MUTED(), "opacity": 0.1, "lighting": lighting}


def hemisphere(mesh: Mesh, depth: Floats, side: str, sides: tuple[str, ...]) -> Plotly:
    return solid(mesh, depth) | coordinates(turned(mesh.positions, side, sides))


def turned(points: Floats, side: str, sides: tuple[str, ...]) -> Floats:
    """Two hemispheres are each turned a quarter, so that both outer faces look at the camera."""
    if len(sides) == 1:
        return points
    x, y, z = points.astype(float).T
    outward = -1 if side == "lh" else 1
    return np.c_[outward * (y + _APART), -outward * x, z]


def layout(box: ArrayLike, views: Views, name: str, height: int = 400) -> Plotly:
    """`box` has the ends of each axis. Figures of one `name` keep their angle as picks change."""
    box = np.asarray(box, float)
    eyes = {view: dict(zip(XYZ, eye, strict=True)) for view, eye in views.items()}
    start = next(iter(views))
    # With an orthographic camera, the box's size is the zoom. figures.js shrinks it to fit.
    sizes = 1.9 * np.ptp(box, axis=1) / np.ptp(box[1 if start == "Above" else 2])
    scene: Plotly = {
        f"{axis}axis": {"visible": False, "showspikes": False, "range": ends}
        for axis, ends in zip(XYZ, box.tolist(), strict=True)
    }
    scene |= {"aspectmode": "manual", "aspectratio": dict(zip(XYZ, sizes.tolist(), strict=True))}
    camera = {"eye": eyes[start], "projection": {"type": "orthographic"}}
    frame = plots.frame(height)
    frame["legend"] |= {"x": 0.5, "xanchor": "center"}
    return frame | {
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "uirevision": name,
        "scene": scene | {"camera": camera, "dragmode": "turntable"},
        "meta": {"views": eyes},
    }


def hemisphere_layout(sides: tuple[str, ...], name: str, points: Floats | None = None) -> Plotly:
    """For hemispheres as `turned` places them, with room for `points` too."""
    corners = np.array(_BOXES[sides], float).T
    if points is not None:
        corners = np.vstack([corners, points - 3, points + 3])
    views = IN_A_ROW
    if len(sides) == 1:
        x = -1 if sides == ("lh",) else 1
        views = {"Side": (2 * x, 0, 0), "Above": (x / 2, 0, 2), "Below": (x / 2, 0, -2)}
    box = np.c_[corners.min(axis=0), corners.max(axis=0)]
    return layout(box, views, name, 400 if len(sides) == 1 else 290) | {
        "annotations": [
            plots.note(*HEMISPHERES[side], 12, x=(place + 0.5) / len(sides), xanchor="center")
            | {"y": 1, "yanchor": "top"}
            for place, side in enumerate(sides)
        ]
    }


def _mesh(mesh: Mesh) -> Plotly:
    faces = dict(zip("ijk", mesh.faces.T, strict=True))
    return {"type": "mesh3d", "hoverinfo": "skip"} | coordinates(mesh.positions) | faces


def _scenery(mode: str, points: ArrayLike) -> Plotly:
    look = {"type": "scatter3d", "mode": mode, "hoverinfo": "skip", "showlegend": False}
    return look | coordinates(points)
