"""Pseudo-T images, on slices and on the cortex."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sylvian.errors import counted
from sylvian_frontend.results.blocks import Figure
from sylvian_frontend.results.kinematic_rsa.localizer.data import Localized
from sylvian_frontend.results.volume_maps import BACKDROP, ON_CORTEX, VolumeMap
from sylvian_frontend.results.wording import place

Floats = NDArray[np.float64]

UNIT = "Pseudo-T"
_TEMPLATE = (
    "Coordinates are fsaverage’s MNI305, and the MNI152 brain behind them was moved there by an "
    "affine transform."
)
_HALF = "Colour shows values over half the largest, and says nothing of significance."


def group_slices(data: Localized, peak: pd.Series, window: int) -> Figure:
    values, p, passed = _group(data, window)
    threshold, level = data.about["threshold"], f"{data.about['alpha']:g}"
    if passed.any():
        shown = passed
        rule = (
            f"Colour: beyond ±{threshold:.3g}, p < {level} corrected over all sources and windows "
            f"({counted(int(passed.sum()), 'source')})."
        )
    else:
        shown = _over_half(values)
        why = "Too few subjects to test." if threshold is None else f"No corrected p < {level}."
        rule = f"{why} {_HALF}"
    traces, layout, table = _map(data, values).on_slices(int(peak["source"]), shown, p=p.round(5))
    return Figure(
        name="localizer-slices",
        title=f"Change in {data.band} power, through {place(peak)} mm",
        key=f"{_key(data, window)} {rule}",
        caption=f"Blue is a decrease. {_TEMPLATE} {data.circularity}",
        traces=traces,
        layout=layout,
        table=table,
        width="full",
    )


def group_cortex(data: Localized, window: int) -> Figure:
    values, _, passed = _group(data, window)
    traces, layout, table = _map(data, values).on_cortex(passed, data.about["alpha"])
    outline = " The outline holds the vertices whose nearest source is significant."
    return Figure(
        name="localizer-cortex",
        title=f"Change in {data.band} power on the cortex",
        key=_key(data, window),
        caption=f"Interpolated {ON_CORTEX}{outline * bool(table['significant'].any())}",
        traces=traces,
        layout=layout,
        table=table,
        backdrop=BACKDROP,
    )


def subject_slices(data: Localized, subject: str, peak: pd.Series, window: int) -> Figure:
    images = data.stored.arrays("subject_localizers")["pseudo_t"]
    values = images.sel(subject=subject).to_numpy()[window].astype(float)
    source, shown = int(peak["source"]), _over_half(values)
    traces, layout, table = _map(data, values).on_slices(source, shown, subject=subject)
    return Figure(
        name="localizer-subject",
        title=f"Subject {subject}, through the group’s peak at {place(peak)} mm",
        key=f"{_contrast(data, window)} n = 1 subject. {_HALF}",
        caption=f"Blue is a decrease. {_TEMPLATE}",
        traces=traces,
        layout=layout,
        table=table,
        width="full",
    )


def _group(data: Localized, window: int) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    image = data.stored.arrays("localizer").isel(window=window)
    p = image["p"].to_numpy()
    passed = p < p.dtype.type(data.about["alpha"])
    return image["pseudo_t"].to_numpy().astype(float), p.astype(float), passed


def _over_half(values: Floats) -> NDArray[np.bool_]:
    return np.abs(values) > np.nanmax(np.abs(values)) / 2


def _contrast(data: Localized, window: int) -> str:
    return f"Pseudo-T of {data.windows[window]} against {data.baseline}, conditions pooled."


def _key(data: Localized, window: int) -> str:
    return f"{_contrast(data, window)} Mean, n = {counted(data.about['n'], 'subject')}."


def _map(data: Localized, values: Floats) -> VolumeMap:
    return VolumeMap(data.volume, values, UNIT, "pseudo_t")
