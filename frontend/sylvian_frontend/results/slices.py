"""Values of a volume, on three orthogonal slices of an anatomical template.

The template is the MNI152 brain that nilearn ships, resampled into fsaverage's MNI305, in which
sources lie.
"""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from sylvian.sources.template import package_file
from sylvian.sources.volume import Volume, to_mni152
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.signed_scale import rounded, signed_scale
from sylvian_frontend.results.theme import GREEN, LEFT, MUTED, RIGHT, Colour

Floats = NDArray[np.float64]

PALE = Colour("240,220,220", "240,220,220")  # for zero: the anatomy is light in both themes

_TEMPLATE = "datasets/data/mni_icbm152_t1_tal_nlin_sym_09a_converted.nii.gz"
_LIMITS = np.array([[-78, 78], [-112, 78], [-72, 86]])  # mm, of x, y and z
# For each slice, the axis that it cuts, and those that run across and up.
_PLANES = ((0, 1, 2), (1, 0, 2), (2, 0, 1))
_GAP = 6  # mm between slices
_GREYS, _DARKEST = 48, 0.12  # the template is stripped, but for a faint fringe


def slices(
    volume: Volume, values: Floats, through: int, unit: str, shown: NDArray[np.bool_]
) -> tuple[list[Plotly], Plotly]:
    """Traces and layout. They cross at the source `through`, and colour those that are `shown`."""
    centre, box = volume.positions[through], volume.box(np.where(shown, rounded(values), np.nan))
    corner, traces, left = volume.positions.min(axis=0), [], 0.0
    shapes: list[Plotly] = []
    labels: list[Plotly] = []
    for cut, across, up in _PLANES:
        shift = np.array([left - _LIMITS[across, 0], -_LIMITS[up].mean()])
        start = corner[[across, up]] + shift
        overlay = box.take(volume.cells[through, cut], axis=cut).T
        traces += [
            _picture(_anatomy(cut, float(centre[cut])), _LIMITS[[across, up], 0] + shift, 1)
            | {"colorscale": [[0, "#1c1c1c"], [1, "#f0f0f0"]], "zmin": 0, "zmax": _GREYS}
            | {"showscale": False, "hoverinfo": "skip"},
            _picture(overlay, start, volume.spacing)
            | {"coloraxis": "coloraxis", "hovertemplate": f"{unit}: %{{z}}<extra></extra>"},
        ]
        right = left + np.ptp(_LIMITS[across])
        x, y = centre[[across, up]] + shift
        low, high = _LIMITS[up] + shift[1]
        shapes += _crosshair(x, y, (left, right, low, high), 1.5 * volume.spacing)
        labels += _labels(cut, centre[cut], left, right)
        left = right + _GAP
    half = np.ptp(_LIMITS[1]) / 2
    layout = plots.picture_frame(360, [0, left - _GAP], [-half, half], t=8, b=40)
    layout |= {"shapes": shapes, "annotations": labels, "showlegend": False}
    return traces, layout | {"coloraxis": signed_scale(unit, values)}


def in_slices(volume: Volume, through: int) -> NDArray[np.bool_]:
    return (volume.cells == volume.cells[through]).any(axis=1)


def _picture(z: Any, start: Floats, step: float) -> Plotly:
    place = {"x0": float(start[0]), "y0": float(start[1]), "dx": step, "dy": step}
    return {"type": "heatmap", "z": z, "hoverongaps": False} | place


def _crosshair(x: float, y: float, edges: tuple[float, ...], clear: float) -> list[Plotly]:
    """It stops short of the point, so as not to hide it."""
    left, right, low, high = edges
    arms = [(left, y, x - clear, y), (x + clear, y, right, y)]
    arms += [(x, low, x, y - clear), (x, y + clear, x, high)]
    return [
        {"type": "line", "line": {"color": GREEN(0.8), "width": 0.8}}
        | dict(zip(("x0", "y0", "x1", "y1"), map(float, arm), strict=True))
        for arm in arms
    ]


def _labels(cut: int, at: float, left: float, right: float) -> list[Plotly]:
    ends = (("L", LEFT), ("R", RIGHT)) if cut else (("Back", MUTED), ("Front", MUTED))
    place = {"xref": "x", "yref": "y", "y": -np.ptp(_LIMITS[1]) / 2, "yanchor": "top"}
    title = f"{'xyz'[cut]} = {at:zg} mm".replace("-", "−")
    return [
        plots.note(*ends[0], 12, x=left + 8, xanchor="left", **place),
        plots.note(title, MUTED, 12, x=(left + right) / 2, yshift=-16, **place),
        plots.note(*ends[1], 12, x=right - 8, xanchor="right", **place),
    ]


def _anatomy(cut: int, at: float) -> list[list[int | None]]:
    """(up, across) in 1 mm pixels. Few whole greys keep the page light."""
    brain, to_voxels = _template()
    axes = [[at] if axis == cut else np.arange(a, b + 1) for axis, (a, b) in enumerate(_LIMITS)]
    points = to_mni152(np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).squeeze(cut))
    voxels = points @ to_voxels[:3, :3].T + to_voxels[:3, 3]
    shade = ndimage.map_coordinates(brain, voxels.T, float, order=1) / brain.max()
    greys = np.rint(shade * _GREYS).astype(int).astype(object)
    return np.where(shade > _DARKEST, greys, np.array(None)).tolist()


@cache
def _template() -> tuple[NDArray[np.uint8], Floats]:
    from nibabel.nifti1 import Nifti1Image

    image: Any = Nifti1Image.from_filename(package_file("nilearn", _TEMPLATE))
    return np.asarray(image.dataobj.get_unscaled()), np.linalg.inv(image.affine)
