"""How a subject's electrodes sit on the template."""

import numpy as np
import pandas as pd

from sylvian.errors import counted
from sylvian.sources import template
from sylvian.sources.mesh import Mesh
from sylvian_frontend.results import plots, scene
from sylvian_frontend.results.blocks import Figure, Plotly
from sylvian_frontend.results.scene import coordinates
from sylvian_frontend.results.theme import BLUE, INK

BACKDROP = "dipole-scalp"
_BOX = np.array([[-135, 135], [-140, 124], [-70, 125]])
_MIDDLE = np.array([0, -18, 0])  # markers and names are lifted away from it, clear of the scalp
_MOST_NAMES = 40


def scalp() -> Plotly:
    head = template.scalp()
    return scene.solid(Mesh(head.positions * 1000, head.faces), lamp=scene.FROM_ABOVE)


def on_scalp(electrodes: pd.DataFrame) -> Figure:
    offsets = electrodes[["x", "y", "z"]].to_numpy(float) - _MIDDLE
    named = {"type": "scatter3d", "text": _names(electrodes)}
    dots = named | {"mode": "markers", "marker": {"color": BLUE(), "size": 4}}
    dots |= {"hovertemplate": "%{text}<extra></extra>"} | coordinates(_MIDDLE + 1.03 * offsets)
    labels = named | {"mode": "text", "hoverinfo": "skip", "textfont": {"color": INK(), "size": 10}}
    labels |= coordinates(_MIDDLE + 1.1 * offsets)
    labels["textposition"] = ["bottom center" if y < -40 else "top center" for y in offsets[:, 1]]
    return Figure(
        name="dipole-cap",
        title="The cap on the template’s scalp",
        key=_key(electrodes),
        caption="The electrodes that dipoles were fitted to, on fsaverage. Odd numbers of the "
        "10-05 system belong on the left. Drag to turn it.",
        traces=[dots, scene.side_names(122), *[labels] * (len(electrodes) <= _MOST_NAMES)],
        layout=scene.layout(_BOX, scene.WHOLE_HEAD, BACKDROP) | {"showlegend": False},
        table=electrodes,
        backdrop=BACKDROP,
    )


def gaps(electrodes: pd.DataFrame) -> Figure:
    ranked = electrodes.sort_values("gap", ascending=False, kind="stable")
    bars = {"type": "bar", "x": _names(ranked), "y": ranked["gap"].to_numpy(float)}
    look = {"marker": {"color": BLUE()}, "hovertemplate": "%{x}: %{y:.1f} mm<extra></extra>"}
    highest = max(15, 1.1 * ranked["gap"].max())
    return Figure(
        name="dipole-gaps",
        title="Distance from the scalp",
        key=_key(electrodes),
        caption="How far each electrode was from the template’s scalp once the cap was fitted, "
        "before it was moved onto it. One that stands out may have a wrong position.",
        traces=[bars | look],
        layout=plots.frame(400)
        | {"xaxis": {"title": {"text": "Electrode"}, "type": "category"}, "showlegend": False}
        | {"yaxis": {"title": {"text": "Distance (mm)"}, "range": [0, highest]}},
        table=ranked,
    )


def _names(electrodes: pd.DataFrame) -> list[str]:
    return [plots.literal(name) for name in electrodes["electrode"]]


def _key(electrodes: pd.DataFrame) -> str:
    return f"Subject {electrodes['subject'].iloc[0]}, n = {counted(len(electrodes), 'electrode')}."
