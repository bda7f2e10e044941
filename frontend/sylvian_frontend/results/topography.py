"""Values at sensors, on a head seen from above with the nose up."""

import numpy as np
from numpy.typing import NDArray

from sylvian_frontend.results import plots, scalp
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.signed_scale import rounded, signed_scale
from sylvian_frontend.results.theme import INK, MUTED, SURFACE

Floats = NDArray[np.float64]

_PIXELS = 45
_FEWEST_FOR_A_FIELD = 16
_REACH = 0.7  # from the nearest sensor. Nothing is known of what lies further


def topography(
    names: list[str],
    places: Floats,
    values: Floats,
    unit: str,
    marked: NDArray[np.bool_],
    mark: str,
) -> tuple[list[Plotly], Plotly]:
    """Traces and layout. `places` (sensors, 2) lie in the unit circle, or are NaN.

    The legend calls the `marked` sensors `mark`.
    """
    known = np.isfinite(places).all(axis=1) & np.isfinite(values)
    texts = np.array([plots.literal(name) for name in names])[known]
    places, values, marked = places[known], values[known], marked[known]

    def dots(which: NDArray[np.bool_], name: str = "", **marker: object) -> Plotly:
        x, y = places[which].T.round(3)
        return (
            {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker}
            | {"text": texts[which].tolist(), "customdata": rounded(values)[which]}
            | {"hovertemplate": "%{text}: %{customdata}<extra></extra>"}
            | {"name": name, "showlegend": bool(name)}
        )

    every = np.ones(len(values), bool)
    if len(np.unique(places, axis=0)) >= _FEWEST_FOR_A_FIELD:
        traces = [_field(places, values), dots(~marked, size=2.5, color=INK(0.55))]
    else:
        outline = {"color": MUTED(), "width": 1}
        traces = [dots(every, size=18, color=rounded(values), coloraxis="coloraxis", line=outline)]
    if marked.any():
        ring = {"color": INK(), "width": 1.2}
        traces.append(dots(marked, mark, size=6, color=SURFACE(), line=ring))
    reach = scalp.REACH
    layout = plots.picture_frame(340, [-reach, reach], [-1.12, reach], b=30)
    return traces, layout | {"coloraxis": signed_scale(unit, values), "shapes": scalp.head()}


def _field(places: Floats, values: Floats) -> Plotly:
    field, pixels = scalp.interpolated(places, values, _PIXELS), scalp.pixels(_PIXELS)
    nearest_inside = pixels / np.maximum(1, np.linalg.norm(pixels, axis=-1, keepdims=True))
    gaps = np.linalg.norm(nearest_inside[..., None, :] - places, axis=-1).min(axis=-1)
    field[gaps > _REACH] = np.nan
    return scalp.picture(rounded(field.clip(values.min(), values.max())))
