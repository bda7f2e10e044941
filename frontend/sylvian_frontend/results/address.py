"""A view's state as a URL query, such as `condition=covert&window.before=0.2,0.4`."""

import math
from urllib.parse import parse_qsl, urlencode

from sylvian.errors import InputError, suggest
from sylvian_frontend.results.definition import Picker, ResultView, State, Windows

_WINDOW = "window."


def all_pickers(view: ResultView) -> list[Picker]:
    return view.all_pickers


def read_state(
    view: ResultView, query: str, previous: State | None = None
) -> tuple[State, list[str]]:
    """The state that a query asks for, and a message for each part of it that cannot be shown.

    Windows that cannot be used stay as they were in `previous`, or else as in the recipe.
    """
    asked = dict(parse_qsl(query, keep_blank_values=True))
    problems = []
    picks: dict[str, str] = {}
    for picker in view.all_pickers:
        options = picker.options(picks)
        if not options:
            continue
        default = picker.default(picks)
        wanted = asked.get(picker.name, default)
        picks[picker.name] = wanted if wanted in options else default
        # A pick that only lost its place because an earlier one changed is nobody's mistake.
        if wanted not in options and not (previous and previous.picks.get(picker.name) == wanted):
            problems.append(
                f"This result has no {picker.title.lower()} '{wanted[:100]}', so '{default}' "
                f"is shown. {suggest(wanted[:100], options)}"
            )
    try:
        windows = _read_windows(view, asked)
    except InputError as error:
        windows = previous.windows if previous else view.windows()
        problems.append(f"The windows were not changed. {error}")
    return State(picks, windows, exploratory=windows != view.windows()), problems


def write_query(view: ResultView, state: State) -> str:
    """The shortest query that `read_state` turns into `state`. A point is written whole."""
    pickers = [picker for picker in view.all_pickers if picker.name in state.picks]
    moved = {each.pick for each in pickers if state.picks[each.name] != each.default(state.picks)}
    asked = {picker.name: state.picks[picker.name] for picker in pickers if picker.pick in moved}
    for name, (start, stop) in state.windows.items():
        if (start, stop) != view.windows()[name]:
            asked[_WINDOW + name] = f"{start!r},{stop!r}"
    return urlencode(asked, safe=",")


def _read_windows(view: ResultView, asked: dict[str, str]) -> Windows:
    windows = dict(view.windows())
    for key, text in asked.items():
        if key.startswith(_WINDOW):
            name = key.removeprefix(_WINDOW)
            if name not in windows:
                raise InputError(f"There is no window '{name[:100]}'. {suggest(name, windows)}")
            windows[name] = _interval(name, text)
    if windows != view.windows():
        view.check_windows(windows)
    return windows


def _interval(name: str, text: str) -> tuple[float, float]:
    try:
        start, stop = map(float, text.split(","))
    except ValueError:
        start = stop = math.nan
    if not (math.isfinite(start) and math.isfinite(stop)):
        raise InputError(f"The window '{name}' needs a start and an end in seconds, as in 0.2,0.4.")
    if start >= stop:
        raise InputError(
            f"The window '{name}' must start ({start:g} s) before it ends ({stop:g} s)."
        )
    return start, stop
