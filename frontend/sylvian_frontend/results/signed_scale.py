"""Colours for values of either sign. They avoid purple and orange, which mean left and right."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.theme import BLUE, GRID, Colour

RED = Colour("204,51,63", "204,51,63")  # legible in both themes


def signed_scale(title: str, *values: ArrayLike) -> Plotly:
    """A layout's `coloraxis` that reaches equally far on both sides of zero."""
    sizes = np.abs(np.concatenate([np.ravel(part) for part in values]))
    reach = float(sizes[np.isfinite(sizes)].max(initial=0)) or 1.0
    bar = {"thickness": 10, "len": 0.8, "outlinewidth": 0, "tickfont": {"size": 11}}
    return {
        "colorscale": [[0, BLUE()], [0.5, GRID()], [1, RED()]],
        "cmin": -reach,
        "cmax": reach,
        "colorbar": bar | {"title": {"text": title, "side": "right", "font": {"size": 12}}},
    }


def rounded(values: ArrayLike, digits: int = 3) -> NDArray[np.float64]:
    """To these digits of the largest. More cannot be seen, and would weigh on the page."""
    array = np.asarray(values, float)
    largest = np.abs(array[np.isfinite(array)]).max(initial=0)
    return array.round(digits - 1 - int(np.floor(np.log10(largest)))) if largest else array


def start_at_zero(layout: Plotly, palest: Colour = GRID) -> None:
    """Keep the red half of a layout's signed scale, for values that cannot be negative."""
    layout["coloraxis"] |= {"cmin": 0, "colorscale": [[0, palest()], [1, RED()]]}
