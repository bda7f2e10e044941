"""A value at each source of a volume, on slices and on the template's cortex, with its table."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sylvian.sources import template
from sylvian.sources.volume import Volume
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.cortical_map import Canvas, cortical_map, landmarks
from sylvian_frontend.results.signed_scale import rounded
from sylvian_frontend.results.slices import in_slices, slices

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Drawing = tuple[list[Plotly], Plotly, pd.DataFrame]  # traces, layout and table

BACKDROP = "template-sulci"
ON_CORTEX = (
    "at the white surface, shown inflated, from the side and from the midline. Thin lines are "
    "sulci."
)


@dataclass(frozen=True, eq=False)
class VolumeMap:
    volume: Volume
    values: Floats
    unit: str
    column: str  # of the values, in the table

    def on_slices(self, through: int, shown: Mask, **columns: object) -> Drawing:
        """The table has the sources that are coloured."""
        table = self._table(self.volume.positions, self.values).assign(**columns)
        drawing = slices(self.volume, self.values, through, self.unit, shown)
        return *drawing, table[in_slices(self.volume, through) & shown]

    def at_vertices(self) -> Floats:
        return self.volume.interpolate(self.values, _cortex()[1])

    def on_cortex(self, passed: Mask, alpha: float) -> Drawing:
        """A vertex is `significant` if the nearest source has `passed`. It needs `backdrops`."""
        (canvas, positions), values = _cortex(), self.at_vertices()
        marked = passed[self.volume.nearest(positions)]
        drawing = cortical_map(canvas, values, self.unit, marked, f"Corrected p &lt; {alpha:g}")
        return *drawing, self._table(positions, values).assign(significant=marked)

    def _table(self, positions: Floats, values: Floats) -> pd.DataFrame:
        table = pd.DataFrame(positions.round(1), columns=["x", "y", "z"])
        return table.assign(**{self.column: rounded(values, 4)})


@cache
def backdrops() -> dict[str, list[Plotly]]:
    return {BACKDROP: landmarks(_cortex()[0], template.cortex_mesh()[2].ravel())}


@cache
def _cortex() -> tuple[Canvas, Floats]:
    """The inflated picture, and where its vertices lie on the white surface."""
    positions, faces, _ = template.cortex_mesh()
    return Canvas.of_surfaces(template.inflated_positions(), faces), positions.reshape(-1, 3)
