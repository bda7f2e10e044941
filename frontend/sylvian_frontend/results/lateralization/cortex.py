"""Fine edges on the cortex: both hemispheres from the side, next to each other."""

from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Figure, Plotly
from sylvian_frontend.results.lateralization import circle
from sylvian_frontend.results.lateralization.data import Selection
from sylvian_frontend.results.theme import GYRUS, HEMISPHERES, INK, LEFT, MUTED, RIGHT, SULCUS
from sylvian_frontend.results.wording import seconds

BACKDROP = "cortex"
_APART_MM = 110  # from the scene's middle to each hemisphere's y = 0
_WIDTHS = 6
_ABOVE_MM = 74  # just outside the widest point of the template's cortex


def surfaces(cortex: xr.Dataset) -> list[Plotly]:
    traces = []
    for side in HEMISPHERES:
        half = cortex.sel(hemisphere=side)
        x, y, z = _placed(half["position"].to_numpy(), side).T.round(1)
        i, j, k = half["faces"].to_numpy().T
        depth = half["sulcal_depth"].to_numpy().astype(float)
        low, high = np.percentile(depth, [15, 85])
        traces.append(
            {"type": "mesh3d", "x": x, "y": y, "z": z, "i": i, "j": j, "k": k}
            | {"intensity": depth.round(2), "cmin": low, "cmax": high, "showscale": False}
            | {"colorscale": [[0, GYRUS()], [1, SULCUS()]], "hoverinfo": "skip"}
            | {"lighting": {"ambient": 0.8, "diffuse": 0.3, "specular": 0, "fresnel": 0}}
        )
    return traces


def figure(selection: Selection, window: str, edges: pd.DataFrame, largest: float) -> Figure:
    """An edge is drawn in the hemisphere that it leans to."""
    parcels = selection.data.tables["parcels"].astype({"parcel": str})
    parcels = parcels[parcels["parcel"].isin([*edges["first"], *edges["second"]])]
    traces, places = [], {}
    for side in HEMISPHERES:
        own = parcels[parcels["hemisphere"] == side]
        centres = _placed(own[["x", "y", "z"]].to_numpy(), side)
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
        caption="Each edge is drawn in the hemisphere that it leans to. Drag to turn the template.",
        traces=[*traces, *circle.scale_legend(largest, _line)],
        layout=_layout(),
        table=edges,
        uses_windows=True,
        backdrop=BACKDROP,
    )


def _placed(positions: np.ndarray, side: str) -> np.ndarray:
    """Turn MNI positions a quarter, so that the hemisphere's outer face looks at the camera."""
    x, y, z = positions.astype(float).T
    outward = -1 if side == "lh" else 1
    return np.c_[outward * (y + _APART_MM), -outward * x, z]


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
    return look | dict(zip("xyz", np.hstack(points), strict=True), text=texts)


def _parcels(names: pd.Series, centres: np.ndarray, lifted: np.ndarray) -> list[Plotly]:
    stalks = np.stack([centres, lifted, np.full_like(centres, np.nan)], axis=1).reshape(-1, 3)
    common = {"type": "scatter3d", "showlegend": False}
    return [
        common
        | dict(zip("xyz", stalks.T, strict=True))
        | {"mode": "lines", "line": {"color": MUTED(), "width": 1}, "hoverinfo": "skip"},
        common
        | dict(zip("xyz", (lifted - [0, 2, 0]).T, strict=True))
        | {"mode": "markers", "marker": {"size": 3, "color": INK()}}
        | {"text": [plots.literal(name) for name in names], "hoverinfo": "text"},
    ]


def _layout() -> Plotly:
    ranges = {"xaxis": [-185, 185], "yaxis": [-90, 10], "zaxis": [-55, 85]}
    # With an orthographic camera, the size of the box is the zoom. figures.js shrinks it to fit.
    box = {axis[0]: (high - low) / 75 for axis, (low, high) in ranges.items()}
    layout = plots.frame(260) | {
        "xaxis": {"visible": False},  # the legend's samples are 2D
        "yaxis": {"visible": False},
        "margin": {"l": 0, "r": 0, "t": 0, "b": 30},
        "uirevision": BACKDROP,
        "scene": {
            **{
                axis: {"visible": False, "showspikes": False, "range": ends}
                for axis, ends in ranges.items()
            },
            "aspectmode": "manual",
            "aspectratio": box,
            "dragmode": "turntable",
            "camera": {"eye": {"x": 0, "y": -2, "z": 0}, "projection": {"type": "orthographic"}},
        },
        "annotations": [
            plots.note(name, colour, 12, x=x, y=1, xanchor="center", yanchor="top")
            for (name, colour), x in zip(HEMISPHERES.values(), (0.25, 0.75), strict=True)
        ],
    }
    layout["legend"] |= {"x": 0.5, "xanchor": "center"}
    return layout
