"""Dipoles in a see-through template brain that can be turned, and their density on slices.

Tables of dipoles have the columns subject, component, x, y, z (MNI305, mm) and residual_variance.
"""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd

from sylvian.sources import template
from sylvian.sources.mesh import Mesh
from sylvian.sources.volume import Volume
from sylvian_frontend.results import plots, scene
from sylvian_frontend.results.blocks import Figure, Plotly
from sylvian_frontend.results.scene import XYZ, coordinates
from sylvian_frontend.results.signed_scale import start_at_zero
from sylvian_frontend.results.slices import PALE, in_slices, slices
from sylvian_frontend.results.theme import INK, Colour

Width = Literal["narrow", "half", "wide", "full"]

BACKDROP = "dipole-brain"
_MOMENTS = ["moment_x", "moment_y", "moment_z"]
_STICK = 14  # mm
_BOX = np.array([[-100, 100], [-112, 88], [-72, 92]])
_FAINTEST = 0.1  # of the peak density


def brain_figure(
    dipoles: pd.DataFrame,
    colours: Mapping[str, Colour],
    *,
    name: str,
    title: str,
    key: str,
    caption: str,
    table: pd.DataFrame | None = None,
    width: Width = "half",
) -> Figure:
    """`colours` names the values of the column `cluster` that are drawn, in the legend's order.

    With the columns moment_x, moment_y and moment_z, each dipole has a stick. `table` is what
    downloads, by default `dipoles`. The page needs `backdrops` once.
    """
    traces = [scene.side_names(88)]
    for cluster, colour in colours.items():
        if len(own := dipoles[dipoles["cluster"] == cluster]):
            traces += _cluster(own, plots.literal(cluster), colour)
    said = [caption] if caption else []
    said += ["Sticks show orientation."] * _has_moments(dipoles)
    said += ["Diamonds are centroids."] * bool(dipoles["cluster"].duplicated().any())
    layout = scene.layout(_BOX, scene.WHOLE_HEAD, BACKDROP)
    layout["legend"]["itemsizing"] = "constant"
    return Figure(
        name=name,
        title=title,
        key=key,
        caption=" ".join([*said, "The brain is fsaverage (MNI305). Drag to turn it."]),
        traces=traces,
        layout=layout,
        table=dipoles if table is None else table,
        width=width,
        backdrop=BACKDROP,
    )


def density_figure(
    volume: Volume,
    density: np.ndarray,
    unit: str,
    *,
    name: str,
    title: str,
    key: str,
    caption: str,
    width: Width = "full",
) -> Figure:
    """On slices through the densest place. It weighs about 100 kB."""
    peak = int(density.argmax())
    shown = in_slices(volume, peak) & (density >= _FAINTEST * density[peak])
    traces, layout = slices(volume, density, peak, unit, shown)
    for anatomy in traces[::2]:  # a quarter of the pixels is ample under so smooth a map
        anatomy |= {"z": [row[::2] for row in anatomy["z"][::2]], "dx": 2, "dy": 2}
    start_at_zero(layout, PALE)
    table = pd.DataFrame(volume.positions[shown], columns=XYZ).assign(density=density[shown])
    return Figure(
        name=name,
        title=title,
        key=key,
        caption=f"{caption} The slices cross at the peak, and hide what is below "
        f"{_FAINTEST:.0%} of it.",
        traces=traces,
        layout=layout,
        table=table,
        width=width,
    )


def backdrops() -> dict[str, list[Plotly]]:
    positions, faces, _ = template.cortex_mesh()
    return {BACKDROP: [scene.see_through(mesh) for mesh in map(Mesh, positions, faces)]}


def _cluster(dipoles: pd.DataFrame, name: str, colour: Colour) -> list[Plotly]:
    places = dipoles[XYZ].to_numpy(float)
    facts = dipoles[["subject", "component", "residual_variance"]].itertuples(index=False)
    dots = {"type": "scatter3d", "mode": "markers", "hovertemplate": "%{text}<extra></extra>"}
    text = [
        f"<b>{name}</b><br>Subject {plots.literal(str(subject))}, component {component}<br>"
        f"{_in_words(place)}<br>Residual variance {residual:.1%}"
        for (subject, component, residual), place in zip(facts, places, strict=True)
    ]
    look = {"color": colour(), "size": 4.5, "opacity": 1}
    traces: list[Plotly] = [
        dots | coordinates(places) | {"name": name, "text": text, "marker": look}
    ]
    if _has_moments(dipoles):
        tips = places + _STICK * dipoles[_MOMENTS].to_numpy(float)
        traces.append(scene.sticks(places, tips, colour(), 3))
    if len(places) > 1:
        centre = places.mean(axis=0)
        diamond = look | {"symbol": "diamond", "size": 7, "line": {"color": INK(), "width": 2}}
        said = f"<b>{name}</b><br>Centroid of {len(places)}<br>{_in_words(centre)}"
        traces.append(
            dots | coordinates(centre) | {"text": [said], "marker": diamond, "showlegend": False}
        )
    return traces


def _has_moments(dipoles: pd.DataFrame) -> bool:
    return set(_MOMENTS) <= set(dipoles.columns)


def _in_words(place: np.ndarray) -> str:
    return ", ".join(f"{value:z.0f}" for value in place).replace("-", "−") + " mm"
