"""The sections that have been drawn, kept for the next reader of the same view."""

import json
import weakref
from collections.abc import Callable, Hashable
from typing import Any

from plotly.io.json import to_json_plotly

from sylvian_frontend.results.definition import ResultView, Section, State
from sylvian_platform.memo import Memo

_drawn: Memo[str] = Memo(256 * 2**20, len)


def bearing_on(view: ResultView, section: Section, state: State) -> Hashable:
    """The part of a state that a section shows."""
    shared = () if section.general else view.pickers()
    picks = tuple(state.picks.get(picker.name) for picker in (*shared, *section.pickers))
    return picks, () if section.general else tuple(state.windows.items())


def drawn_once(view: ResultView, part: Hashable, draw: Callable[[], Any]) -> Any:
    """Components, in the form that Dash sends them in.

    Members and each audience of share links have views of their own, so they share nothing.
    """
    return json.loads(_drawn.get((weakref.ref(view), part), lambda: to_json_plotly(draw())))
