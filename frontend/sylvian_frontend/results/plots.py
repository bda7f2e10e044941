"""The pieces that figures are drawn from."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.definition import State
from sylvian_frontend.results.theme import INK, MUTED, Colour, category_colour


def literal(text: str, limit: int = 40) -> str:
    """A user's label as Plotly must be given it, since Plotly interprets tags in any text."""
    short = text if len(text) <= limit else text[: limit - 1] + "…"
    return html.escape(short, quote=False).replace("%{", "&#37;{")


def line(x: ArrayLike, y: ArrayLike, name: str, colour: Colour, **style: Any) -> Plotly:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "name": name,
        "line": {"color": colour(), "width": 2} | style,
    }


def band(
    x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: Colour, name: str | None = None
) -> list[Plotly]:
    """The area between two curves, with a gap wherever one is missing. Named, it has a legend."""
    x, low, high = np.asarray(x), np.asarray(low), np.asarray(high)
    outlines = [
        np.c_[[x[run], low[run]], [x[run][::-1], high[run][::-1]], [np.nan, np.nan]]
        for run in runs(np.isfinite(low) & np.isfinite(high))
    ]
    if not outlines:
        return []
    outline_x, outline_y = np.hstack(outlines)[:, :-1]
    area = {
        "type": "scatter",
        "mode": "none",
        "x": outline_x,
        "y": outline_y,
        "fill": "toself",
        "fillcolor": colour(0.18),
        "hoverinfo": "skip",
        "name": name or "",
        "showlegend": name is not None,
    }
    return [area]


def runs(mask: ArrayLike) -> list[slice]:
    """The stretches where `mask` is true."""
    edges = np.flatnonzero(np.diff(np.r_[0, np.asarray(mask, dtype=int), 0]))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2)]


def mean_and_error(
    x: ArrayLike, mean: ArrayLike, error: ArrayLike, name: str, colour: Colour, **style: Any
) -> list[Plotly]:
    mean, error = np.asarray(mean), np.asarray(error)
    return [*band(x, mean - error, mean + error, colour), line(x, mean, name, colour, **style)]


def frame(height: int = 330) -> Plotly:
    """A layout with its legend underneath, where it can grow without covering anything."""
    return {
        "height": height,
        "margin": {"l": 60, "r": 14, "t": 24, "b": 44},
        "dragmode": False,
        "showlegend": True,
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0,
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "font": {"size": 11},
        },
        "shapes": [],
        "annotations": [],
    }


def picture_frame(height: int, across: list[float], up: list[float], **margin: int) -> Plotly:
    """A layout with no axes, in which a unit is as long across as up."""
    hidden = {"visible": False, "constrain": "domain"}
    layout = frame(height) | {
        "margin": {"l": 4, "r": 4, "t": 4, "b": 4} | margin,
        "xaxis": hidden | {"range": across},
        "yaxis": hidden | {"range": up, "scaleanchor": "x"},
    }
    layout["legend"] |= {"x": 0.5, "xanchor": "center"}
    return layout


def time_frame(
    times: ArrayLike, title: str, *, onset: float | None, reference: float | None = None
) -> Plotly:
    """Axes for a time course, with a level line at `reference` and a dotted one at `onset`."""
    first, last = np.asarray(times)[[0, -1]]
    layout = frame() | {
        "hovermode": "x unified",
        "xaxis": {"title": {"text": "Time (s)"}, "range": [first, last]},
        "yaxis": {"title": {"text": title}},
    }
    if reference is not None:
        layout["shapes"].append(level(reference))
    if onset is not None and first <= onset <= last:
        layout["shapes"].append(
            {"type": "line", "x0": onset, "x1": onset, "yref": "paper", "y0": 0, "y1": 1}
            | {"line": {"color": INK(), "width": 1.2, "dash": "2px,3px"}}
            | {"name": "Expected onset", "showlegend": True}
        )
    return layout


def level(y: float) -> Plotly:
    place = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": y, "y1": y}
    return place | {"layer": "below", "line": {"color": MUTED(0.7), "width": 1}}


def shade_windows(layout: Plotly, state: State) -> None:
    """Tint and name each window. Moved windows get a dashed outline."""
    outline = 1 if state.exploratory else 0
    for index, (name, (start, stop)) in enumerate(state.windows.items()):
        colour = category_colour(index)
        layout["shapes"].append(
            {"type": "rect", "x0": start, "x1": stop, "yref": "paper", "y0": 0, "y1": 1}
            | {"layer": "below", "fillcolor": colour(0.08)}
            | {"line": {"color": colour(), "width": outline, "dash": "4px,3px"}}
        )
        layout["annotations"].append(
            note(literal(name, 16), colour, x=(start + stop) / 2, xref="x", y=1, yanchor="bottom")
        )


def mark_stretches(layout: Plotly, stretches: Iterable[tuple[float, float]], name: str) -> None:
    """Bars along the foot of the plot, under one legend entry."""
    for index, (start, stop) in enumerate(stretches):
        layout["shapes"].append(
            {"type": "line", "x0": start, "x1": stop, "yref": "paper", "y0": 0.02, "y1": 0.02}
            | {"line": {"color": INK(), "width": 5}, "name": name, "showlegend": index == 0}
        )


def name_directions(layout: Plotly, below: tuple[str, Colour], above: tuple[str, Colour]) -> None:
    """Say in the plot's corners what low and high values mean."""
    layout["annotations"] += [
        note(f"↓ {below[0]}", below[1], x=0, y=0.04, xanchor="left", yanchor="bottom", xshift=4),
        # Clear of the top edge, where a window's handles sit.
        note(f"↑ {above[0]}", above[1], x=0, y=0.96, xanchor="left", yanchor="top", xshift=4),
    ]


def note(text: str, colour: Colour, size: int = 11, **place: Any) -> Plotly:
    """An annotation, placed in fractions of the plot unless `place` says otherwise."""
    look = {"text": text, "showarrow": False, "font": {"color": colour(), "size": size}}
    return look | {"xref": "paper", "yref": "paper"} | place


def centred_range(*values: ArrayLike, centre: float = 0, room: float = 1.3) -> list[float]:
    """Equal room on both sides of `centre`, so that neither direction looks larger."""
    distances = np.abs(np.concatenate([np.ravel(part) for part in values]) - centre)
    reach = room * distances[np.isfinite(distances)].max(initial=0) or 0.1
    return [centre - reach, centre + reach]
