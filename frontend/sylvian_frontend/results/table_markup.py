"""A table as HTML components."""

import json
import re
from dataclasses import asdict
from typing import Any

from dash import html
from dash.development.base_component import Component

from sylvian.errors import counted
from sylvian_frontend.results.block_head import TABLE_FORMATS, downloads, head
from sylvian_frontend.results.blocks import Table
from sylvian_frontend.results.elements import element, pack
from sylvian_frontend.results.exports import Origin

_NUMERIC = re.compile(r"[\d\s.,\[\]<+−–±%]*")


def table_markup(table: Table, origin: Origin, workbook_at: str) -> Component:
    if table.board:  # board.js draws the rows as cards
        return _tabular(table, [_board(table.board)], origin, workbook_at)
    shown = table.shown.astype(str)
    kinds = [
        "number" if index and all(map(_NUMERIC.fullmatch, shown.iloc[:, index])) else "label"
        for index in range(shown.shape[1])
    ]

    def row(cell: Any, texts: Any) -> Component:
        return html.Tr([cell(text, className=k) for text, k in zip(texts, kinds, strict=True)])

    cells = [list(texts) for texts in shown.itertuples(index=False)]
    marking = []
    # marks.js and edits.js fill these places, on the pages of those who may run an analysis.
    if offer := table.marks or table.choices:
        for texts in cells:
            texts[-1] = [html.Span(className="result-mark"), html.Span(texts[-1])]
        kind = "marks" if table.marks else "choices"
        offered = {f"data_{kind}": json.dumps(asdict(offer))}
        marking = [element(html.Div, className=f"result-{kind}", **offered)]
    rows = [row(html.Td, texts) for texts in cells]
    grid: Component = element(
        html.Div,
        html.Table([html.Thead(row(html.Th, shown.columns)), html.Tbody(rows)]),
        className="result-grid",
        tabIndex=0,
        role="group",
        aria_label=table.title,
    )
    if table.folded:
        grid = html.Details([html.Summary(f"Show {counted(len(rows), 'row')}"), grid])
    return _tabular(table, [grid, *marking], origin, workbook_at)


def _board(board: dict[str, Any]) -> Component:
    return element(html.Div, className="result-board result-stage", data_packed=pack(board))


def _tabular(table: Table, body: list[Component], origin: Origin, workbook_at: str) -> Component:
    return element(
        html.Figure,
        [head(table, origin, TABLE_FORMATS), *body, html.Figcaption(table.caption)],
        className="result-table",
        data_name=table.name,
        data_packed=pack(downloads(table, origin, workbook_at)),
    )
