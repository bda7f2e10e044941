"""The maps of one subject's removed components, side by side."""

import numpy as np
import pandas as pd

from sylvian.errors import counted
from sylvian_frontend.results import plots, scalp
from sylvian_frontend.results.blocks import Block, Figure, Plotly, Text
from sylvian_frontend.results.stored import Stored
from sylvian_frontend.results.theme import INK

_ACROSS, _MOST = 5, 20


def removed(data: Stored, components: pd.DataFrame, n_trials: int) -> list[Block]:
    subject = components["subject"].iloc[0]
    table = data.rows("component_maps", subject=subject)
    panels = list(table.dropna(subset="x").groupby(["component", "channels"], sort=False))
    if not panels:
        return [Text("There are no maps, since the channels have no positions.", "absent")]
    kinds = components.set_index("component")["kind"].astype("string").fillna("")
    shown, labels = panels[:_MOST], []
    peaks = [rows["value"].abs().max() or 1 for _, rows in shown]
    for ((component, channels), rows), peak in zip(shown, peaks, strict=True):
        title = ": ".join(filter(None, [f"Component {component}", kinds[component]]))
        size = f"peak {peak:,.{0 if peak >= 10 else 2}f} {rows['unit'].iloc[0]}"
        labels.append(f"<b>{title}</b><br>{channels}<br>{size}")
    columns = min(len(shown), _ACROSS)
    middles, layout = scalp.side_by_side(labels, columns, 230, "Share of the peak")
    traces: list[Plotly] = []
    for (which, rows), peak, middle in zip(shown, peaks, middles, strict=True):
        traces += _map(_image(data, subject, *which), rows, peak, *middle)
    caption = "Seen from above, nose up. A map’s sign is arbitrary."
    caption += " Planar gradiometers show each pair’s RMS." * any(table["unit"] == "fT/cm")
    caption += f" The first {_MOST} are drawn; the table has all." * (len(panels) > _MOST)
    return [
        Figure(
            name=f"component-maps-{subject}",
            title=f"Subject {subject}, maps of the removed components",
            key="What one SD of a component adds to each sensor, as a share of its peak. "
            f"n = {counted(int(n_trials), 'trial')}.",
            caption=caption,
            traces=traces,
            layout=layout,
            table=table,
            width="full",
        )
    ]


def _image(data: Stored, subject: str, component: object, channels: object) -> np.ndarray | None:
    if not data.has_arrays("component_maps"):
        return None
    maps = data.arrays("component_maps")
    found = (maps["component"] == component) & (maps["channels"] == channels)
    images = maps["image"].to_numpy()[(found & (maps["subject"] == subject)).to_numpy()]
    return images[0] if len(images) else None


def _map(
    image: np.ndarray | None, rows: pd.DataFrame, peak: float, x: float, y: float
) -> list[Plotly]:
    """With no image, the sensors themselves take the colours."""
    dots: Plotly = {
        "type": "scatter",
        "mode": "markers",
        "x": (rows["x"] + x).round(3).to_numpy(),
        "y": (rows["y"] + y).round(3).to_numpy(),
        "text": [
            f"{plots.literal(str(name))}: {value:z.4g} {unit}"
            for name, value, unit in rows[["channel", "value", "unit"]].to_numpy()
        ],
        "hoverinfo": "text",
        "marker": {"size": 2, "color": INK(0.45)},
    }
    if image is None:
        colours = (rows["value"] / peak).round(2).to_numpy()
        return [dots | {"marker": {"size": 9, "color": colours, "coloraxis": "coloraxis"}}]
    return [scalp.picture(scalp.carried_outwards(image.astype(float) / peak).round(2), x, y), dots]
