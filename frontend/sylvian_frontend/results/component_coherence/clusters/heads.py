"""Components' scalp maps, many at once."""

import numpy as np
from numpy.typing import NDArray

from sylvian_frontend.results import scalp
from sylvian_frontend.results.blocks import Plotly

Floats = NDArray[np.float64]


def fields(places: Floats, maps: Floats, pixels: int) -> Floats:
    """(maps, back to front, left to right), each over its largest weight. Zero if unknown."""
    known = np.isfinite(maps) & np.isfinite(places).all(axis=1)
    drawn = np.zeros((len(maps), pixels, pixels))
    for used in np.unique(known[known.any(axis=1)], axis=0):
        alike = (known == used).all(axis=1)
        values = maps[alike][:, used]
        largest = np.abs(values).max(axis=1, keepdims=True)
        values = values / np.where(largest > 0, largest, 1)
        drawn[alike] = scalp.interpolated(places[used], values, pixels).clip(-1, 1)
    return drawn


def side_by_side(
    drawn: Floats, labels: list[str], columns: int, row_height: int
) -> tuple[list[Plotly], Plotly]:
    """Traces and layout, with each of `labels` under its head. They must be literal already."""
    middles, layout = scalp.side_by_side(labels, columns, row_height)
    placed = zip(drawn.round(2), middles, strict=True)
    return [scalp.picture(field, *middle) for field, middle in placed], layout
