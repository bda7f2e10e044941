"""Electrodes on a cortex that can be turned, each with a signed value that may change in time."""

from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Figure, Plotly, Text
from sylvian_frontend.results.electrode_scene import Scene
from sylvian_frontend.results.electrode_surfaces import BACKDROP, gyri_of, side_of, surfaces
from sylvian_frontend.results.scene import coordinates
from sylvian_frontend.results.signed_scale import RED, rounded, signed_scale
from sylvian_frontend.results.stored import Stored
from sylvian_frontend.results.theme import BLUE, INK, MUTED

_WHO = ["subject", "electrode"]
_LEVELS = 100  # to either side of zero, in which values travel to cortex.js
_SIZES = np.array([7, 15])  # of a marker, at zero and at the largest value
_CROWD = 120  # electrodes, from which markers are smaller
UNPLACED = Text(
    "No cortex is drawn, as these electrodes have no coordinates. Add x, y and z in MNI "
    "millimetres to the electrodes table.",
    "absent",
)


def cortex_figure(
    data: Stored,
    values: pd.DataFrame,
    *,
    name: str,
    title: str,
    key: str,
    caption: str,
    unit: str,
    table: pd.DataFrame | None = None,
    ends: tuple[str, str] | None = None,
    start: float | None = None,
    spread: bool = True,
    width: Literal["narrow", "half", "wide", "full"] = "half",
) -> Figure | Text:
    """`values` has the columns subject, electrode and value. Positive is red, negative blue.

    Places come from the result's table `electrodes`; with none, this gives a line that says so.
    With a column `time` (s) there is a slider, which starts at `start` or else at the largest
    values. An electrode that lacks a value at any time is left out. `unit` titles the colour bar,
    and `ends` names its blue and its red end. `spread` also colours the cortex around each
    electrode. `table` is what downloads, by default `values`. The page needs `backdrops` once.
    """
    courses = values.astype(dict.fromkeys(_WHO, str)).assign(time=values.get("time", 0.0))
    wide = courses.pivot(index=_WHO, columns="time", values="value").dropna()
    if wide.empty:
        return Text("No cortex is drawn, as no electrode has a value.", "absent")
    if (scene := scene_of(data, wide.index.to_frame(index=False))) is None:
        return UNPLACED
    shown = wide.loc[pd.MultiIndex.from_frame(scene.electrodes[_WHO])].to_numpy(float).T
    times = wide.columns.to_numpy(float)
    at = (shown**2).sum(axis=1).argmax() if start is None else np.abs(times - start).argmin()
    layout = scene.layout() | {"coloraxis": _scale(unit, shown), "showlegend": False}
    layout["margin"]["r"] = 76
    shares = shown / layout["coloraxis"]["cmax"]
    sizes = _SIZES * (0.75 if len(scene.places) >= _CROWD else 1)
    course = layout["meta"]["electrodes"]
    course |= {"levels": (shares * _LEVELS).round().astype(int), "top": _LEVELS, "start": int(at)}
    if spread and scene.sides:
        course["gyri"] = gyri_of(scene.electrodes)
        caption += (
            " Each value also tints its gyrus, whose borders are approximate, fading as a "
            "Gaussian (SD 5 mm)."
        )
    if ends:
        layout["annotations"] += _end_names(*ends)
    if len(times) > 1:
        labels = [f"{round(time, 3) + 0:.3f} s".replace("-", "−") for time in times]
        course |= {"times": times, "labels": labels, "sizes": sizes}
        place = {"x": 0, "y": 0, "xanchor": "left", "yanchor": "bottom", "xshift": 8}
        layout["annotations"].append(plots.note(labels[at], INK, 15, **place))
    dots = markers(scene, np.ones(len(scene.places), bool))
    dots["hovertemplate"] = "%{text}<br>%{marker.color:.2~g}<extra></extra>"
    dots["marker"] |= {"color": rounded(shown[at]), "coloraxis": "coloraxis"}
    dots["marker"]["size"] = np.interp(np.abs(shares[at]), [0, 1], sizes).round(1)
    return Figure(
        name=name,
        title=title,
        key=key,
        caption=f"{caption} {scene.caption}",
        traces=[dots, *scene.labels()],
        layout=layout,
        table=values if table is None else table,
        width=width,
        backdrop=scene.backdrop,
    )


def backdrops(data: Stored) -> dict[str, list[Plotly]]:
    sides = _covered(data) if data.has_table("electrodes") else ()
    return {BACKDROP: surfaces(sides)} if sides else {}


def scene_of(data: Stored, who: pd.DataFrame) -> Scene | None:
    """For the electrodes that `who` names by subject and electrode."""
    if not data.has_table("electrodes"):
        return None
    as_text = dict.fromkeys(_WHO, str)
    own = who[_WHO].astype(as_text).merge(data.table("electrodes").astype(as_text), how="left")
    return Scene.of(own, _covered(data))


def markers(scene: Scene, chosen: NDArray[np.bool_]) -> Plotly:
    named = scene.electrodes.loc[chosen, [*_WHO, "region"]].astype(str).map(plots.literal)
    return {
        **{"type": "scatter3d", "mode": "markers", "hovertemplate": "%{text}<extra></extra>"},
        **coordinates(scene.places[chosen]),
        "text": [f"<b>{own}</b> · {region}<br>Subject {who}" for who, own, region in named.values],
        "marker": {"size": 4.5, "opacity": 1, "line": {"color": MUTED(), "width": 1}},
    }


def _scale(unit: str, values: NDArray[np.float64]) -> Plotly:
    scale = signed_scale(unit, values)
    scale["colorbar"] |= {"len": 0.6, "x": 1, "xpad": 6}
    return scale


def _end_names(low: str, high: str) -> list[Plotly]:
    return [
        plots.note(f"<b>{plots.literal(name, 12)}</b>", colour, x=1, y=y)
        | {"xanchor": "left", "yanchor": anchor, "xshift": 2}
        for name, colour, y, anchor in ((low, BLUE, 0.2, "top"), (high, RED, 0.8, "bottom"))
    ]


def _covered(data: Stored) -> tuple[str, ...]:
    return tuple(sorted(set(side_of(data.table("electrodes")[["x"]].dropna()))))
