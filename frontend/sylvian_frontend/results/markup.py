"""Blocks as HTML components, for Dash to show and for the report to write out.

A figure travels packed in an attribute, and `figures.js` draws it. The report has no Dash, so
this lets one script draw, theme and export figures in both places.
"""

import base64
import gzip
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component
from pydantic_core import to_json

from sylvian.io.result_tables import format_table
from sylvian_frontend.results import theme
from sylvian_frontend.results.blocks import Block, Figure, Table, Text
from sylvian_frontend.results.definition import Appendix, ResultView, Section, State
from sylvian_frontend.results.wording import seconds

_NUMERIC = re.compile(r"[\d\s.,\[\]<+−–%]*")


@dataclass(frozen=True)
class _Origin:
    """What a download must say about itself once it has left the page."""

    picks: list[str]
    simulated: bool
    state: State


def finding(view: ResultView, state: State) -> list[Component]:
    sentence = Text(view.finding(state), "finding", uses_windows=True)
    return [_text(sentence, _origin(view, state))]


def how_to_read(view: ResultView) -> list[Component]:
    return messages(view, [Text(line, "note")] if (line := view.how_to_read()) else [])


def messages(view: ResultView, texts: list[Text]) -> list[Component]:
    return [_text(text, _origin(view, State({}, {}))) for text in texts]


def warnings(view: ResultView) -> list[Component]:
    texts = [Text(warning, "warning") for warning in view.result.summary["warnings"]]
    if len(texts) <= 2:
        return messages(view, texts)
    # A warning for each of many subjects must not push the figures off the screen.
    summary = html.Summary(f"{len(texts) - 1} more warnings")
    rest = html.Details([summary, *messages(view, texts[1:])], className="result-warnings")
    return [*messages(view, texts[:1]), rest]


def section_body(view: ResultView, section: Section, state: State) -> list[Component]:
    return [_block(block, _origin(view, state)) for block in section.blocks(state)]


def panel(title: str, body: Component, controls: list[Component], anchor: str) -> Component:
    head = html.Div([html.H2(title), *controls], className="result-section-head")
    return html.Section([head, body], id=anchor, className="result-section")


def appendix(view: ResultView, part: Appendix) -> Component:
    origin = _origin(view, State({}, {}))
    body = html.Div([_block(block, origin) for block in part.blocks], className="result-blocks")
    return panel(part.title, body, [], f"section-{part.name}")


def shared(view: ResultView) -> Component:
    """What every figure on the page draws with."""
    packed = _pack(
        {
            "template": theme.TEMPLATE,
            "config": theme.CONFIG,
            "dark": theme.DARK,
            "backdrops": view.backdrops(),
        }
    )
    return element(html.Div, id="result-shared", hidden=True, data_packed=packed)


def element(kind: Any, children: Any = None, **properties: Any) -> Component:
    """A component whose `data_` and `aria_` keywords become hyphenated attributes."""
    named = {re.sub("^(data|aria)_", r"\1-", key): value for key, value in properties.items()}
    return kind(children, **named)


def _origin(view: ResultView, state: State) -> _Origin:
    picks = [state.picks[picker.name] for picker in view.pickers() if picker.name in state.picks]
    return _Origin(picks, view.result.summary["simulated"], state)


def _block(block: Block, origin: _Origin) -> Component:
    match block:
        case Figure():
            return _figure(block, origin)
        case Table():
            return _table(block, origin)
        case Text():
            return _text(block, origin)


def _text(text: Text, origin: _Origin) -> Component:
    if text.kind == "heading":
        return html.H3(text.text, className="result-heading")
    tags = _tags(text, origin) if text.kind == "finding" else []
    return html.P([*tags, text.text], className=f"result-{text.kind}")


def _figure(figure: Figure, origin: _Origin) -> Component:
    lines = [" · ".join(origin.picks), figure.key, *_caveats(figure, origin)]
    packed = _download(figure, origin) | {
        "data": figure.traces,
        "layout": figure.layout,
        "backdrop": figure.backdrop,
        "picks": figure.picks,
        "windows": list(origin.state.windows.items()) if figure.draggable_windows else [],
        "heading": [figure.title, *filter(None, lines)],
    }
    plot = element(
        html.Div,
        className="result-plot",
        style={"height": f"{figure.layout['height']}px"},
        role="img",
        aria_label=f"{figure.title}. {figure.key}",
    )
    return element(
        html.Figure,
        [
            _head(figure, origin, {"svg": "SVG", "png": "PNG", "tsv": "Table"}),
            html.Div(plot, className="result-stage"),
            html.Figcaption([f"{figure.key} {figure.caption} ", *_hints(figure)]),
        ],
        className=f"result-figure result-{figure.width}",
        data_name=figure.name,
        data_packed=_pack(packed),
    )


def _hints(figure: Figure) -> list[Component]:
    hints = ["Drag a window or its edges to explore."] if figure.draggable_windows else []
    if figure.picks:
        hints.append(f"Click any {figure.picks} for a closer look.")
    return [html.Span(hint, className="result-hint") for hint in hints]


def _table(table: Table, origin: _Origin) -> Component:
    shown = table.shown.astype(str)
    kinds = [
        "number" if index and all(map(_NUMERIC.fullmatch, shown.iloc[:, index])) else "label"
        for index in range(shown.shape[1])
    ]

    def row(cell: Any, texts: Any) -> Component:
        return html.Tr([cell(text, className=k) for text, k in zip(texts, kinds, strict=True)])

    rows = [row(html.Td, texts) for texts in shown.itertuples(index=False)]
    grid: Component = element(
        html.Div,
        html.Table([html.Thead(row(html.Th, shown.columns)), html.Tbody(rows)]),
        className="result-grid",
        tabIndex=0,
        role="group",
        aria_label=table.title,
    )
    if table.folded:
        grid = html.Details([html.Summary(f"Show {len(rows):,} rows"), grid])
    return element(
        html.Figure,
        [_head(table, origin, {"tsv": "Table"}), grid, html.Figcaption(table.caption)],
        className="result-table",
        data_name=table.name,
        data_packed=_pack(_download(table, origin)),
    )


def _head(block: Figure | Table, origin: _Origin, formats: dict[str, str]) -> Component:
    buttons = [
        element(
            html.Button,
            label,
            type="button",
            data_download=suffix,
            aria_label=f"Download {label}: {block.title}",
        )
        for suffix, label in formats.items()
    ]
    title = html.H3([block.title, *_tags(block, origin)])
    return html.Div(
        [title, html.Div(buttons, className="result-downloads")], className="result-head"
    )


def _is_exploratory(block: Block, origin: _Origin) -> bool:
    return block.uses_windows and origin.state.exploratory


def _tags(block: Block, origin: _Origin) -> list[Component]:
    tags = {"Simulated": origin.simulated, "Exploratory": _is_exploratory(block, origin)}
    return [
        html.Span(name, className=f"result-tag result-tag-{name.lower()}")
        for name, applies in tags.items()
        if applies
    ]


def _moved_windows(state: State) -> str:
    return "; ".join(f"{name} {seconds(*times)}" for name, times in state.windows.items())


def _caveats(block: Block, origin: _Origin) -> list[str]:
    caveats = ["Simulated data."] if origin.simulated else []
    if _is_exploratory(block, origin):
        caveats.append(f"Exploratory windows, not the recipe's: {_moved_windows(origin.state)}.")
    return caveats


def _download(block: Figure | Table, origin: _Origin) -> dict[str, str]:
    table: pd.DataFrame = block.table
    words = [block.name, *origin.picks]
    if origin.simulated:
        table = table.assign(simulated=True)
        words.append("simulated")
    if _is_exploratory(block, origin):
        table = table.assign(exploratory_windows=_moved_windows(origin.state))
        words.append("exploratory")
    stem = "_".join(re.sub(r"\W+", "-", word).strip("-")[:30] for word in words)
    return {"filename": stem, "table": format_table(table)}


def _pack(value: Any) -> str:
    """Gzipped JSON in base64: a third of the size, and inert inside HTML."""
    text = to_json(value, inf_nan_mode="null", fallback=lambda part: np.asarray(part).tolist())
    return base64.b64encode(gzip.compress(text, compresslevel=4, mtime=0)).decode("ascii")
