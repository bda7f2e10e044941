"""Values at the template's sources, as flat pictures that need no WebGL and no mesh."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.signed_scale import rounded, signed_scale
from sylvian_frontend.results.theme import HEMISPHERES, INK, MUTED

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_ACROSS = 84  # pixels of one view of a surface
_GAP = 3


@dataclass(frozen=True, eq=False)
class Canvas:
    """Each hemisphere from the side (above) and from the midline (below)."""

    sources: Indices  # (rows, columns, k): those behind each pixel, or -1
    weights: Floats | None  # that blend them. Without, the pixel shows the largest

    @classmethod
    def of_surfaces(cls, positions: Floats, faces: Indices) -> Self:
        """`positions` are (hemisphere, vertex, 3) and `faces` (hemisphere, face, 3)."""
        centred = positions - (positions.min(axis=1) + positions.max(axis=1))[:, None] / 2
        scaled = centred * (_ACROSS - 1) / np.ptp(centred[..., 1])
        height = int(np.ceil(2 * np.abs(scaled[..., 2]).max())) + 1
        shape = (2 * (height + _GAP) + _GAP, 2 * (_ACROSS + _GAP) + _GAP, 3)
        sources, weights = np.full(shape, -1), np.zeros(shape)
        for side, row in np.ndindex(2, 2):
            x, y, z = scaled[side].T
            facing = 1 if side == row else -1  # the side of x on which the viewer stands
            corner = _GAP + np.array([row * (height + _GAP), side * (_ACROSS + _GAP)])
            flat = np.c_[z + (height - 1) / 2, facing * y + (_ACROSS - 1) / 2] + corner
            pixels, face, shares = _rasterize(flat, facing * x, faces[side])
            sources[*pixels.T] = faces[side][face] + side * positions.shape[1]
            weights[*pixels.T] = shares
        return cls(sources, weights)

    @classmethod
    def of_grid(cls, positions: Floats) -> Self:
        """Each half of a regular grid from its side, seen through."""
        spacing = np.diff(np.unique(positions[:, 1].round(2))).min()
        x, y, z = np.round((positions - positions.min(axis=0)) / spacing).astype(int).T
        columns = np.where(positions[:, 0] < 0, y.max() - y, y.max() + _GAP + y)
        sources = np.full((z.max() + 3, columns.max() + 3, x.max() + 1), -1)
        sources[z + 1, columns + 1, x] = np.arange(len(positions))
        return cls(sources, None)

    def paint(self, values: Floats) -> Floats:
        behind = np.append(values.astype(float), np.nan)[self.sources]
        if self.weights is not None:
            return (behind * self.weights).sum(axis=-1)
        largest = np.nan_to_num(np.abs(behind), nan=-1).argmax(axis=-1, keepdims=True)
        return np.take_along_axis(behind, largest, -1)[..., 0]


def landmarks(canvas: Canvas, sulcal_depth: Floats) -> list[Plotly]:
    """The sulci and the outline, as a backdrop for any number of maps."""
    depth = canvas.paint(sulcal_depth)
    return [_contour(np.nan_to_num(depth, nan=-1).round(1), 0.05, MUTED(0.6), 0.7)]


def cortical_map(
    canvas: Canvas, values: Floats, unit: str, marked: NDArray[np.bool_], mark: str
) -> tuple[list[Plotly], Plotly]:
    """Traces and layout. The `marked` sources get an outline, which the legend calls `mark`."""
    picture = rounded(canvas.paint(values))
    rows, columns = picture.shape
    traces = [
        {"type": "heatmap", "z": picture, "coloraxis": "coloraxis", "hoverinfo": "skip"}
        | {"zsmooth": False, "zorder": -1, "x": np.arange(columns), "y": np.arange(rows)}
    ]
    if marked.any():
        share = np.nan_to_num(canvas.paint(marked.astype(float))).round(1)
        traces.append(_contour(share, 0.45, INK(), 1.4) | {"name": mark, "showlegend": True})
    layout = plots.picture_frame(340, [0, columns - 1], [0, rows - 1], t=18, b=30) | {
        "coloraxis": signed_scale(unit, values),
        "annotations": [
            plots.note(name, colour, 12, x=x * columns, xref="x", y=rows - 1, yref="y")
            | {"yanchor": "bottom"}
            for (name, colour), x in zip(HEMISPHERES.values(), (0.25, 0.75), strict=True)
        ],
    }
    return traces, layout


def _contour(z: Floats, level: float, colour: str, width: float) -> Plotly:
    return {
        **{"type": "contour", "z": z, "showscale": False, "hoverinfo": "skip", "showlegend": False},
        "contours": {"coloring": "none", "start": level, "end": level, "size": 1},
        "line": {"color": colour, "width": width},
    }


def _rasterize(flat: Floats, nearness: Floats, faces: Indices) -> tuple[Indices, Indices, Floats]:
    """Each covered pixel, the nearest face over it, and its corners' shares there."""
    corners = flat[faces]
    sides = corners[:, 1:] - corners[:, :1]
    upright = np.flatnonzero(np.abs(np.linalg.det(sides)) > 1e-9)
    reach = int(np.ptp(corners, axis=1).max()) + 1
    offsets = np.array(list(np.ndindex(reach, reach)))
    pixels = np.ceil(corners[upright].min(axis=1, keepdims=True)).astype(int) + offsets
    along = (pixels - corners[upright, :1]) @ np.linalg.inv(sides[upright])
    shares = np.concatenate([1 - along.sum(axis=-1, keepdims=True), along], axis=-1)
    hit = np.nonzero((shares >= -1e-9).all(axis=-1))
    pixels, face, shares = pixels[hit], upright[hit[0]], shares[hit]
    order = np.argsort(-(shares * nearness[faces[face]]).sum(axis=1))
    first = order[np.unique(pixels[order], axis=0, return_index=True)[1]]
    return pixels[first], face[first], shares[first]
