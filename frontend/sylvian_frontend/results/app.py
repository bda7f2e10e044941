"""The one Dash app behind every result.

It has no route of its own: `views.py` checks each request and then calls it. Which result it is
serving comes only from there, never from the browser.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any
from urllib.parse import urlencode

from dash import ALL, ClientsideFunction, Dash, Input, Output, no_update
from dash import State as Kept
from dash.exceptions import DependencyException
from django.conf import settings
from flask import Response, abort, request

from sylvian.io.spreadsheets import XLSX
from sylvian_frontend.results import exports, layout, markup
from sylvian_frontend.results.address import all_pickers, read_state, write_query
from sylvian_frontend.results.blocks import Figure, Table, Text
from sylvian_frontend.results.callback_requests import is_well_formed
from sylvian_frontend.results.definition import ResultView, State
from sylvian_frontend.results.drawn import bearing_on, drawn_once

# Dash has one URL prefix for all time. Each page puts its own in place of this.
MOUNT = "sylvian-dash-mount"

_WORKBOOK = "_dash-workbook"

_view: ContextVar[ResultView] = ContextVar("result_view")

app = Dash(
    __name__,
    routes_pathname_prefix="/",
    requests_pathname_prefix=f"/{MOUNT}/",
    index_string="{%css%}{%app_entry%}{%config%}{%scripts%}{%renderer%}",
    csrf_token_name=settings.CSRF_COOKIE_NAME,
    include_assets_files=False,
    suppress_callback_exceptions=True,  # the layout depends on the result
    update_title=None,
    add_log_handler=False,
    enable_mcp=False,
    use_async=False,  # on by default wherever asgiref is installed, as it is with Django
)
app.server.config["PROPAGATE_EXCEPTIONS"] = True  # Django logs them
app.scripts.append_script(
    {"namespace": "plotly", "relative_package_path": "package_data/plotly.min.js"}
)
app.layout = lambda: layout.page(_view.get())


# A tab left open over an upgrade asks for scripts and callbacks that are gone.
app.server.register_error_handler(DependencyException, lambda _: ("No such script.", 404))


@app.server.before_request
def _refuse_unknown_callbacks() -> None:
    if request.method == "POST":
        view = _view.get()
        matches = {
            "section": [section.name for section in view.outline],
            "picker": [picker.name for picker in all_pickers(view)],
        }
        if not is_well_formed(request.get_json(), app.callback_map, matches):
            abort(400, "Reload the page.")


@app.server.get(f"/{_WORKBOOK}")
def _workbook() -> Response:
    """The numbers of one block of the page, as xlsx."""
    view, asked = _view.get(), request.args
    state, problems = read_state(view, asked.get("view", ""))
    sections = [each for each in view.outline if each.name == asked.get("section")]
    blocks = [block for section in sections for block in section.blocks(state)]
    block = {str(place): block for place, block in enumerate(blocks)}.get(asked.get("block", ""))
    if problems or not isinstance(block, Figure | Table):
        abort(404)
    origin = exports.Origin.of_section(view, sections[0], state)
    return Response(exports.workbook(block, origin), content_type=XLSX)


@contextmanager
def serving(view: ResultView) -> Iterator[None]:
    token = _view.set(view)
    try:
        yield
    finally:
        _view.reset(token)


@app.callback(
    output={
        "shown": Output("shown", "data"),
        "finding": Output("finding", "children"),
        "problems": Output("problems", "children"),
        "as_declared": Output("exploring", "hidden"),
        "sections": Output({"section": ALL}, "children"),
        "options": Output({"picker": ALL}, "children"),
    },
    inputs={"asked": Input("asked", "data")},
    state={"shown": Kept("shown", "data")},
)
def show(asked: Any, shown: Any) -> dict[str, Any]:
    """Bring the whole page to the state that the URL asks for, in one step."""
    view = _view.get()
    previous = read_state(view, _query(shown))[0] if shown else None
    state, problems = read_state(view, _query(asked), previous)
    ends = [
        {"id": {"window": name, "end": end}, "value": f"{time:.12g}"}
        for name, times in state.windows.items()
        for end, time in zip(("start", "end"), times, strict=True)
    ]
    number = asked.get("request") if isinstance(asked, dict) else None
    query = write_query(view, state)
    return {
        "shown": {"query": query, "ends": ends, "request": number},
        "finding": markup.finding(view, state),
        "problems": markup.messages(view, [Text(problem, "error") for problem in problems]),
        "as_declared": not state.exploratory,
        "sections": _changed_sections(view, state, previous, query),
        "options": [layout.options(picker, state) for picker in all_pickers(view)],
    }


app.clientside_callback(
    ClientsideFunction("sylvian", "readAddress"), Output("asked", "data"), Input("asked", "id")
)
app.clientside_callback(
    ClientsideFunction("sylvian", "follow"),
    Input("shown", "data"),
    prevent_initial_call=True,
)


def _query(store: Any) -> str:
    return str(store.get("query", "")) if isinstance(store, dict) else ""


def _changed_sections(
    view: ResultView, state: State, previous: State | None, query: str
) -> list[Any]:
    bodies: list[Any] = []
    for section in view.outline:
        shown = bearing_on(view, section, state)
        if previous is not None and bearing_on(view, section, previous) == shown:
            bodies.append(no_update)
        else:
            asked = urlencode({"view": query, "section": section.name, "block": ""})
            draw = partial(markup.section_body, view, section, state, f"{_WORKBOOK}?{asked}")
            bodies.append(drawn_once(view, (section.name, shown, *state.windows.items()), draw))
    return bodies
