"""The 3D scene that electrodes are drawn in: the template's cortex, or a patient's own frame."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from sylvian_frontend.results import plots, scene
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.electrode_surfaces import (
    BACKDROP,
    Floats,
    lifted,
    side_of,
)
from sylvian_frontend.results.scene import XYZ
from sylvian_frontend.results.theme import MUTED

OWN_XYZ = ["own_x", "own_y", "own_z"]

_DEPTH_TYPES = ("seeg", "dbs")


@dataclass(frozen=True, eq=False)
class Scene:
    electrodes: pd.DataFrame  # those that can be drawn
    places: Floats  # of their markers
    sides: tuple[str, ...]  # the hemispheres that are drawn; none in a patient's own frame
    n_missing: int

    @classmethod
    def of(cls, electrodes: pd.DataFrame, sides: tuple[str, ...]) -> Self | None:
        """On the template, if any electrode has a place there. None if none has coordinates."""
        if len(placed := electrodes.dropna(subset=XYZ)):
            places = _on_template(placed, sides)
        elif len(placed := electrodes[electrodes.reindex(columns=OWN_XYZ).notna().all(axis=1)]):
            places, sides = _side_by_side(placed), ()
        else:
            return None
        return cls(placed, places, sides, len(electrodes) - len(placed))

    @property
    def backdrop(self) -> str | None:
        return BACKDROP if self.sides else None

    @property
    def caption(self) -> str:
        said = "Surface electrodes are lifted onto the fsaverage template. Drag to turn it."
        if not self.sides:
            said = (
                "These coordinates are not registered to a template, so each subject’s are drawn "
                "in their own frame, with no cortex. Drag to turn them."
            )
        if self.n_missing:
            total = self.n_missing + len(self.electrodes)
            said += f" Not drawn, as they have no place here: {self.n_missing} of {total}."
        return said

    def layout(self) -> Plotly:
        name = BACKDROP + "".join(self.sides)
        if self.sides:
            layout = scene.hemisphere_layout(self.sides, name, self.places)
        else:
            box = np.c_[self.places.min(axis=0) - 25, self.places.max(axis=0) + 25]
            layout = scene.layout(box, scene.IN_A_ROW, name)
        layout["meta"]["electrodes"] = {"seeThrough": bool(_are_deep(self.electrodes).any())}
        return layout

    def labels(self) -> list[Plotly]:
        """Whose each group of electrodes is, where they stand side by side."""
        if self.sides:
            return []
        across = pd.Series(self.places[:, 0]).groupby(self.electrodes["subject"].to_numpy()).mean()
        below = [[x, 0, self.places[:, 2].min() - 18] for x in across]
        names = [f"Subject {plots.literal(str(name))}" for name in across.index]
        return [scene.words(below, names, MUTED())]


def _are_deep(electrodes: pd.DataFrame) -> pd.Series:
    return electrodes.reindex(columns=["type"])["type"].isin(_DEPTH_TYPES)


def _on_template(electrodes: pd.DataFrame, sides: tuple[str, ...]) -> Floats:
    places = electrodes[XYZ].to_numpy(float, copy=True)
    for side in sides:
        own = (side_of(electrodes) == side).to_numpy()
        on_surface = own & ~_are_deep(electrodes).to_numpy()
        places[on_surface] = lifted(places[on_surface], side)
        places[own] = scene.turned(places[own], side, sides)
    return places


def _side_by_side(electrodes: pd.DataFrame) -> Floats:
    """Each subject's are turned about the vertical, never mirrored, to be seen from outside."""
    places, edge = np.zeros((len(electrodes), 3)), 0.0
    for subject in electrodes["subject"].unique():
        own = (electrodes["subject"] == subject).to_numpy()
        points = electrodes[OWN_XYZ].to_numpy(float)[own]
        centre = points.mean(axis=0)
        x, y, z = (points - centre).T
        outward = 1 if centre[0] > 0 else -1
        places[own] = np.c_[outward * y - (outward * y).min() + edge, -outward * x, z]
        edge += np.ptp(y) + 30
    return places
