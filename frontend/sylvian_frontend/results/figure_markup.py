"""A figure as HTML components.

It travels packed in an attribute, and `figures.js` draws it. The report has no Dash, so this lets
one script draw, theme and export figures in both places.
"""

import json

from dash import html
from dash.development.base_component import Component

from sylvian_frontend.results import exports
from sylvian_frontend.results.block_head import TABLE_FORMATS, downloads, head
from sylvian_frontend.results.blocks import Figure
from sylvian_frontend.results.elements import element, pack
from sylvian_frontend.results.exports import Origin


def figure_markup(figure: Figure, origin: Origin, workbook_at: str) -> Component:
    packed = downloads(figure, origin, workbook_at) | {
        "data": figure.traces,
        "layout": figure.layout,
        "backdrop": figure.backdrop,
        "picks": figure.picks,
        "windows": list(origin.state.windows.items()) if figure.draggable_windows else [],
        "paper": exports.paper_layout(figure, origin),
    }
    size = {"height": f"{figure.layout['height']}px"}
    if figure.widest:
        size |= {"width": f"min(100%, {figure.widest}px)", "margin": "0 auto"}
    plot = element(
        html.Div,
        className="result-plot",
        style=size,
        role="img",
        aria_label=f"{figure.title}. {figure.key}",
    )
    return element(
        html.Figure,
        [
            head(figure, origin, {"svg": "SVG", "png": "PNG", **TABLE_FORMATS}),
            *_views(figure),
            html.Div(plot, className="result-stage"),
            html.Figcaption([f"{figure.key} {figure.caption} ", *_hints(figure)]),
        ],
        className=f"result-figure result-{figure.width}",
        data_name=figure.name,
        data_packed=pack(packed),
    )


def _hints(figure: Figure) -> list[Component]:
    hints = ["Drag a window or its edges to explore."] if figure.draggable_windows else []
    if figure.picks:
        hints.append(f"Click any {figure.picks} for a closer look.")
    return [html.Span(hint, className="result-hint") for hint in hints]


def _views(figure: Figure) -> list[Component]:
    """A 3D figure's camera positions, which are also how a keyboard turns it."""
    views = figure.layout.get("meta", {}).get("views", {})
    buttons = [
        element(html.Button, name, type="button", data_eye=json.dumps(eye))
        for name, eye in views.items()
    ]
    group = {"className": "result-views", "role": "group", "aria_label": f"View: {figure.title}"}
    return [element(html.Div, buttons, **group)] if buttons else []
