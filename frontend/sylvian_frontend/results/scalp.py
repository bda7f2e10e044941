"""What all scalp maps are made of. A head is seen from above, nose up, and has a radius of RIM."""

import numpy as np
from numpy.typing import NDArray

from sylvian.stages.components.review import GRID
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.signed_scale import signed_scale
from sylvian_frontend.results.theme import INK, MUTED, SURFACE

Floats = NDArray[np.float64]

RIM = float(GRID[-1])  # sensors lie in the unit circle
REACH = 1.2  # of the nose and the ears
SHARE = "Weight / largest"

# Points are complex numbers, x + iy.
_CIRCLE = RIM * np.exp(2j * np.pi * np.linspace(0, 1, 61))
_NOSE = np.array([-0.13 + 1.042j, 1.18j, 0.13 + 1.042j])
_EAR = np.array([1.038, 1.09, 1.135, 1.15, 1.14, 1.12, 1.08, 1.035])
_EAR = _EAR + 1j * np.array([0.16, 0.168, 0.14, 0.07, -0.04, -0.14, -0.185, -0.18])
_SQUARE = REACH * np.array([1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j])
_ACROSS, _DOWN = 2.6, 3.1  # from one head to the next


def outline(x: float = 0, y: float = 0) -> str:
    """The head with its nose and ears, as an SVG path in which y runs upwards."""
    return "".join(_path(part, x, y) for part in (_CIRCLE, _NOSE, _EAR, -_EAR.conj()))


def line(x: float = 0, y: float = 0) -> Plotly:
    return {"type": "path", "path": outline(x, y), "line": {"color": MUTED(), "width": 1}}


def head(x: float = 0, y: float = 0) -> list[Plotly]:
    """Shapes: a frame with a round hole, which trims a square picture, and then the outline."""
    frame = f"{_path(_SQUARE, x, y)}Z{_path(_CIRCLE, x, y)}Z"
    trim = {"path": frame, "fillrule": "evenodd", "fillcolor": SURFACE(), "line": {"width": 0}}
    return [{"type": "path", **trim}, line(x, y)]


def pixels(count: int) -> Floats:
    """The centres of a square picture's, (back to front, left to right, xy)."""
    steps = np.linspace(-RIM, RIM, count)
    return np.stack(np.meshgrid(steps, steps), axis=-1)


def interpolated(places: Floats, values: Floats, count: int) -> Floats:
    """`values` are (..., sensors), and each becomes a picture of `count` pixels a side."""
    from scipy.interpolate import RBFInterpolator

    # The slight smoothing lets two sensors share a place.
    spline = RBFInterpolator(places, values.T, kernel="linear", smoothing=1e-6)
    return spline(pixels(count).reshape(-1, 2)).T.reshape(*values.shape[:-1], count, count)


def carried_outwards(image: Floats) -> Floats:
    """Blank pixels near known ones take their mean, or a smoothed picture's edge would fray."""
    for _ in range(3):
        known = np.isfinite(image)
        count, total = around(known), around(np.nan_to_num(image))
        image = np.where(known | (count == 0), image, total / np.maximum(count, 1))
    return image


def around(array: NDArray) -> Floats:
    """The sum over each pixel and its eight neighbours."""
    padded = np.pad(array.astype(float), 1, mode="edge")
    return np.lib.stride_tricks.sliding_window_view(padded, (3, 3)).sum(axis=(2, 3))


def picture(image: Floats, x: float = 0, y: float = 0) -> Plotly:
    steps = np.linspace(-RIM, RIM, len(image))
    look = {"type": "heatmap", "coloraxis": "coloraxis", "zsmooth": "best", "hoverinfo": "skip"}
    return look | {"z": image, "x": (x + steps).round(4), "y": (y + steps).round(4)}


def sheet(height: int, across: list[float], up: list[float], unit: str = SHARE) -> Plotly:
    """The layout for many heads, each of which is divided by its largest value."""
    layout = plots.picture_frame(height, across, up)
    layout |= {"showlegend": False, "coloraxis": signed_scale(unit, [1])}
    layout["coloraxis"]["colorbar"] |= {"lenmode": "pixels", "len": 130}
    return layout


def side_by_side(
    labels: list[str], columns: int, row_height: int, unit: str = SHARE
) -> tuple[list[tuple[float, float]], Plotly]:
    """The heads' middles, and their layout with each of `labels` under one. They are literal."""
    rows = -(-len(labels) // columns)
    across, up = [-_ACROSS / 2, (columns - 0.5) * _ACROSS], [1.25 - rows * _DOWN, 1.25]
    layout = sheet(rows * row_height + 8, across, up, unit)
    middles = [(_ACROSS * (i % columns), -_DOWN * (i // columns)) for i in range(len(labels))]
    for (x, y), label in zip(middles, labels, strict=True):
        layout["shapes"] += head(x, y)
        under: Plotly = {"x": x, "y": y - RIM, "xref": "x", "yref": "y", "yanchor": "top"}
        layout["annotations"].append(plots.note(label, INK, **under))
    return middles, layout


def _path(points: NDArray, x: float, y: float) -> str:
    return "M" + "L".join(f"{x + point.real:.3f},{y + point.imag:.3f}" for point in points)
