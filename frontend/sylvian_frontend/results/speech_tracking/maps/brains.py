"""Coherence maps, on slices and on the cortex."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sylvian.errors import counted
from sylvian_frontend.results.blocks import Figure
from sylvian_frontend.results.signed_scale import start_at_zero
from sylvian_frontend.results.slices import PALE
from sylvian_frontend.results.speech_tracking.maps.data import Mapped
from sylvian_frontend.results.volume_maps import BACKDROP, ON_CORTEX, Drawing, VolumeMap
from sylvian_frontend.results.wording import place

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

_FRAME = "Coordinates are MNI305. The colour scale runs from 0 to this map’s maximum."
_UPPER = "Colour shows the upper half of the map’s range, and says nothing of significance."


def group_slices(data: Mapped, condition: str, band: str, peak: pd.Series) -> Figure:
    values, p, passed = _group(data, condition, band)
    level = f"{data.about['alpha']:g}"
    if passed.any():
        shown, count = passed, counted(int(passed.sum()), "source")
        rule = f"Colour: above the null map at p < {level}, corrected over the brain ({count})."
    else:
        why = f"No corrected p < {level}." if data.about["testable"] else "Too few to test."
        shown, rule = _upper_half(values), f"{why} {_UPPER}"
    traces, layout, table = _slices(data, values, peak, shown, p=p.round(5))
    return Figure(
        name="coherence-slices",
        title=f"Coherence with speech in the brain: {data.title(condition, band)}",
        key=f"Mean, {data.n}. {rule}",
        caption=(
            f"The group’s DICS map on a template brain, through the maximum at {place(peak)} mm. "
            f"The null map has the speech rotated in time by half its length. {_FRAME}"
        ),
        traces=traces,
        layout=layout,
        table=table,
        width="full",
    )


def group_cortex(data: Mapped, condition: str, band: str) -> Figure:
    values, _, passed = _group(data, condition, band)
    coherence = _map(data, values)
    traces, layout, table = coherence.on_cortex(passed, data.about["alpha"])
    start_at_zero(layout)
    marked = table["significant"]
    outline = " Outline: the nearest source is significant." if marked.any() else " No threshold."
    return Figure(
        name="coherence-cortex",
        title=f"On the cortex: {data.title(condition, band)}",
        key=f"Mean, {data.n}.{outline}",
        caption=(
            f"The group’s DICS map {ON_CORTEX} The table has the vertices that are significant or "
            "in the upper half of the range."
        ),
        traces=traces,
        layout=layout,
        table=table[marked | _upper_half(coherence.at_vertices())],
        backdrop=BACKDROP,
    )


def subject_slices(
    data: Mapped, subject: str, condition: str, band: str, peak: pd.Series
) -> Figure:
    maps = data.stored.arrays("subject_coherence_maps")["coherence"]
    values = maps.sel(subject=subject, condition=condition, band=band).to_numpy().astype(float)
    traces, layout, table = _slices(data, values, peak, _upper_half(values), subject=subject)
    return Figure(
        name="coherence-subject",
        title=f"Subject {subject}: {data.title(condition, band)}",
        key=f"n = 1 subject. {_UPPER}",
        caption=(
            f"One subject’s DICS map on a template brain, through the group’s maximum at "
            f"{place(peak)} mm. {_FRAME}"
        ),
        traces=traces,
        layout=layout,
        table=table,
        width="full",
    )


def _group(data: Mapped, condition: str, band: str) -> tuple[Floats, Floats, Mask]:
    own = data.stored.arrays("coherence_maps").sel(condition=condition, band=band)
    values, p = (own[name].to_numpy().astype(float) for name in ("coherence", "p"))
    return values, p, own["significant"].to_numpy() > 0


def _upper_half(values: Floats) -> Mask:
    return values >= (np.nanmin(values) + np.nanmax(values)) / 2


def _slices(
    data: Mapped, values: Floats, peak: pd.Series, shown: Mask, **columns: object
) -> Drawing:
    traces, layout, table = _map(data, values).on_slices(int(peak["source"]), shown, **columns)
    start_at_zero(layout, PALE)
    return traces, layout, table


def _map(data: Mapped, values: Floats) -> VolumeMap:
    return VolumeMap(data.volume, values, "Coherence", "coherence")
