"""Fine edges on the cortex: both hemispheres from the side, next to each other."""

from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.sources.mesh import Mesh
from sylvian_frontend.results import plots, scene
from sylvian_frontend.results.blocks import Figure, Plotly
from sylvian_frontend.results.lateralization import circle
from sylvian_frontend.results.lateralization.data import Selection
from sylvian_frontend.results.theme import HEMISPHERES, INK, LEFT, MUTED, RIGHT
from sylvian_frontend.results.wording import seconds

BACKDROP = "cortex"
_SIDES = tuple(HEMISPHERES)
_WIDTHS = 6
_ABOVE_MM = 74  # just outside the widest point of the template's cortex


def surfaces(cortex: xr.Dataset) -> list[Plotly]:
    traces = []
    for side in _SIDES:
        half = cortex.sel(hemisphere=side)
        mesh = Mesh(half["position"].to_numpy().astype(float), half["faces"].to_numpy())
        traces.append(scene.hemisphere(mesh, half["sulcal_depth"].to_numpy(), side, _SIDES))
    return traces


def figure(selection: Selection, window: str, edges: pd.DataFrame, largest: float) -> Figure:
    """An edge is drawn in the hemisphere that it leans to."""
    parcels = selection.data.tables["parcels"].astype({"parcel": str})
    parcels = parcels[parcels["parcel"].isin([*edges["first"], *edges["second"]])]
    traces, places = [], {}
    for side in HEMISPHERES:
        own = parcels[parcels["hemisphere"] == side]
        centres = scene.turned(own[scene.XYZ].to_numpy(), side, _SIDES)
        # Many parcels lie deep in a sulcus, so each is lifted straight out, on a stalk.
        lifted = centres.copy()
        lifted[:, 1] = -_ABOVE_MM
        places[side] = dict(zip(own["parcel"], lifted, strict=True))
        traces += _parcels(own["parcel"], centres, lifted)
    # Each 3D trace is slow to set up, so edges of about the same strength share one.
    steps = np.sign(edges["difference"]) * np.ceil(_WIDTHS * edges["difference"].abs() / largest)
    rows = list(edges[["first", "second", "connection", "difference"]].itertuples())
    for step in sorted(set(steps.dropna()) - {0}):
        alike = list(compress(rows, steps.to_numpy() == step))
        own_places = places["lh" if step < 0 else "rh"]
        traces.append(_edges(alike, own_places) | {"line": _line(step / _WIDTHS, 1)})
    return Figure(
        name=f"cortex-{window}",
        title=f"Cortex, {window} ({seconds(*selection.state.windows[window])})",
        key=circle.edge_key(selection),
        caption="Each edge is drawn in the hemisphere that it leans to. Drag to turn it.",
        traces=[*traces, *circle.scale_legend(largest, _line)],
        layout=_layout(),
        table=edges,
        uses_windows=True,
        backdrop=BACKDROP,
    )


def _line(difference: float, largest: float) -> Plotly:
    """Opaque, since WebGL lines that overlap would add up to another colour."""
    colour = LEFT if difference < 0 else RIGHT
    return {"color": colour(), "width": 4 * abs(difference) / largest}


def _edges(edges: list[Any], places: dict[str, np.ndarray]) -> Plotly:
    points, texts = [], []
    for edge in edges:
        start, stop = places[edge.first], places[edge.second]
        arch = circle.curve(start, (start + stop) / 2 - [0, 12, 0], stop)[:, ::4]
        points.append(np.hstack([arch, np.full((3, 1), np.nan)]))
        texts += [circle.edge_text(edge.connection, edge.difference)] * points[-1].shape[1]
    look = {"type": "scatter3d", "mode": "lines", "hoverinfo": "text", "showlegend": False}
    return look | scene.coordinates(np.hstack(points).T, 3) | {"text": texts}


def _parcels(names: pd.Series, centres: np.ndarray, lifted: np.ndarray) -> list[Plotly]:
    dots = {"type": "scatter3d", "mode": "markers", "marker": {"size": 3, "color": INK()}}
    dots |= {"text": [plots.literal(name) for name in names], "hoverinfo": "text"}
    return [
        scene.sticks(centres, lifted, MUTED(), 1),
        dots | scene.coordinates(lifted - [0, 2, 0]) | {"showlegend": False},
    ]


def _layout() -> Plotly:
    layout = scene.hemisphere_layout(_SIDES, BACKDROP)
    layout["margin"]["b"] = 30
    return layout | {"xaxis": {"visible": False}, "yaxis": {"visible": False}}  # the legend is 2D
