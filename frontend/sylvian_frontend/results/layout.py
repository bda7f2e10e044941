"""The Dash page before it has a state: its controls, and a place for each section."""

from dash import dcc, html
from dash.development.base_component import Component

from sylvian_frontend.results import markup
from sylvian_frontend.results.contents import contents, shortcuts
from sylvian_frontend.results.definition import Picker, ResultView, Section, State
from sylvian_frontend.results.elements import element
from sylvian_frontend.results.lock_notice import lock_notice
from sylvian_frontend.results.robustness.opening import pointer


def page(view: ResultView) -> Component:
    return html.Div(
        [
            dcc.Store(id="asked"),  # the URL's query, set by view.js
            dcc.Store(id="shown"),  # what the server made of it
            markup.shared(view),
            element(html.Div, id="finding", aria_live="polite"),
            *markup.how_to_read(view),
            *pointer(view),
            *lock_notice(view.result),
            *markup.warnings(view),
            _toolbar(view),
            *map(_section, view.outline),
            *(markup.appendix(view, part) for part in view.appendices()),
        ]
    )


def _toolbar(view: ResultView) -> Component:
    pickers = [_picker(picker) for picker in view.pickers()]
    controls = [
        html.Div(pickers or shortcuts(view)),
        html.Div([*(_window(name) for name in view.windows()), contents(view)]),
    ]
    reset = html.Button(
        "Reset windows", id="reset-windows", className="btn btn-sm btn-outline-secondary"
    )
    notice = [
        html.Span("Exploratory", className="result-tag result-tag-exploratory"),
        html.Span("These are not the recipe’s windows. The stored result has not changed."),
        reset,
    ]
    slow = "This is taking long. The figures still show your last choice. Try reloading the page."
    return html.Div(
        [
            html.Div(controls, className="result-controls"),
            html.Div(notice, id="exploring", className="result-exploring", hidden=True),
            html.Div(id="problems", role="alert"),
            html.P(slow, className="result-warning result-slow"),
        ],
        className="result-toolbar",
    )


def options(picker: Picker, state: State) -> list[Component]:
    return [
        html.Option(option, value=option, selected=option == state.picks[picker.name])
        for option in picker.options(state.picks)
    ]


def _picker(picker: Picker) -> Component:
    """A native menu, which suits keyboards, screen readers and tablets. view.js listens to it."""
    menu = element(
        html.Select,
        id={"picker": picker.name},
        name=picker.name,
        className="form-select",
        aria_label=picker.title,
        disable_n_clicks=True,
    )
    return html.Label([html.Span(picker.title), menu], className="result-picker")


def _window(name: str) -> Component:
    fields = [
        html.Label(
            [
                html.Span(f"{name} {end}", className="visually-hidden"),
                dcc.Input(
                    id={"window": name, "end": end}, type="text", value="", autoComplete="off"
                ),
            ]
        )
        for end in ("start", "end")
    ]
    return html.Div(
        [html.Span(f"{name} (s)", title=name), html.Div([fields[0], "to", fields[1]])],
        className="result-window",
    )


def _section(section: Section) -> Component:
    body = html.Div(id={"section": section.name}, className="result-blocks")
    pickers = [_picker(picker) for picker in section.pickers]
    if len(pickers) > 1:
        pickers = [html.Div(pickers, className="result-controls")]
    return markup.panel(section.title, body, pickers, f"section-{section.name}")
