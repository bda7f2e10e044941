"""What the figures of a check share: effects with intervals, and rows of options."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.robustness.data import Check
from sylvian_frontend.results.theme import BLUE, INK, MUTED, SURFACE, Colour

ROW = 17  # pixels
_HEADING_ROWS = 1.5


def spans(at: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, width: float) -> Plotly:
    """Upright lines from `low` to `high`, as one trace."""
    gaps = np.full(np.shape(at), np.nan)
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.column_stack([at, at, gaps]).ravel(),
        "y": np.column_stack([low, high, gaps]).ravel(),
        "line": {"color": colour, "width": width},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def points(x: ArrayLike, y: ArrayLike, name: str, marker: Plotly, tips: Any = None) -> Plotly:
    """Without a name it has no legend, and without `tips` nothing to point at."""
    trace: Plotly = {"type": "scatter", "mode": "markers", "x": np.asarray(x), "y": np.asarray(y)}
    trace |= {"marker": marker, "name": name, "showlegend": bool(name)}
    if tips is None:
        return trace | {"hoverinfo": "skip"}
    return trace | {"hovertext": list(tips), "hoverinfo": "text"}


def diamond(size: float = 11) -> Plotly:
    return {"symbol": "diamond", "size": size, "color": INK()} | {
        "line": {"color": SURFACE(), "width": 1}
    }


def by_significance(check: Check, tests: pd.DataFrame) -> list[tuple[NDArray[np.bool_], Colour]]:
    significant = (tests["p_two_sided"] < check.alpha).to_numpy()
    return [(significant, BLUE), (~significant, MUTED)]


def effects(check: Check, tests: pd.DataFrame, tips: list[str]) -> list[Plotly]:
    """Rows of t-tests at 1, 2, 3…: filled where significant, and hollow where not."""
    at, size = np.arange(len(tests)) + 1, float(np.clip(420 / len(tests), 3, 8))
    width = float(np.clip(250 / len(tests), 0.8, 2))
    opacity = 0.4 if len(tests) > 150 else 0.65
    lines, dots = [], []
    for own, colour in by_significance(check, tests):
        rows, filled = tests[own], colour is BLUE
        if rows.empty:
            continue
        lines.append(spans(at[own], rows["ci_low"], rows["ci_high"], colour(opacity), width))
        marker = {"size": size, "color": (colour if filled else SURFACE)()}
        marker["line"] = {"color": colour(), "width": min(size / 5, 1.3)}
        name = f"p {'<' if filled else '≥'} {check.alpha:g}"
        dots.append(points(at[own], rows["effect"], name, marker, np.array(tips)[own]))
    return [*lines, *dots]


def effect_axis(check: Check, low: ArrayLike, high: ArrayLike) -> Plotly:
    """It always reaches zero, so that a small spread does not look like a large one."""
    ends = np.r_[0, np.asarray(low), np.asarray(high)]
    least, most = np.nanmin(ends), np.nanmax(ends)
    room = 0.06 * (most - least) or 1
    title = plots.literal(check.facts["unit"], 60)
    return {"title": {"text": title}, "range": [least - room, most + room]}


@dataclass(frozen=True)
class OptionRows:
    """One row for each of `Check.choices`, counted downward, under a heading for each choice."""

    places: NDArray[np.float64]
    axis: Plotly
    headings: dict[str, float]

    @classmethod
    def of(cls, check: Check, above: tuple[str, ...] = ()) -> "OptionRows":
        """`above` names rows that come first, at 0, 1…"""
        rows = check.choices
        starts = (rows["varied"] != rows["varied"].shift()).to_numpy()
        places = len(above) + np.arange(len(rows)) + _HEADING_ROWS * starts.cumsum()
        labels = [
            f"<b>{plots.literal(option, 22)}</b>" if own else plots.literal(option, 22)
            for option, own in zip(rows["option"], rows["own"], strict=True)
        ]
        axis = {
            "tickvals": [*range(len(above)), *places],
            "ticktext": [*above, *labels],
            "range": [places[-1] + 0.8, -0.7],
            "tickfont": {"size": 11},
            **{"ticks": "", "showline": False, "showgrid": True, "ticklabelstandoff": 6},
        }
        return cls(places, axis, dict(zip(rows["varied"][starts], places[starts] - 1, strict=True)))

    @property
    def height(self) -> int:
        return round(ROW * (self.places[-1] + 1.5))

    def heading(self, key: str, text: str, axis: str) -> Plotly:
        place: Plotly = {"x": 0, "xanchor": "left", "y": self.headings[key], "yref": axis}
        return plots.note(f"<b>{text}</b>", INK, bgcolor=SURFACE(), borderpad=0, **place)
