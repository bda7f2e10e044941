"""What figures and tables share: a title with its tags, and their downloads."""

import base64
from typing import Any

from dash import html
from dash.development.base_component import Component

from sylvian.io.result_tables import format_table
from sylvian_frontend.results import exports
from sylvian_frontend.results.blocks import Block, Figure, Table
from sylvian_frontend.results.elements import element
from sylvian_frontend.results.exports import Origin

TABLE_FORMATS = {"tsv": "Table", "xlsx": "Excel"}


def head(block: Figure | Table, origin: Origin, formats: dict[str, str]) -> Component:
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
    title = html.H3([block.title, *tags(block, origin)])
    return html.Div(
        [title, html.Div(buttons, className="result-downloads")], className="result-head"
    )


def tags(block: Block, origin: Origin) -> list[Component]:
    applying = {"Simulated": origin.simulated, "Exploratory": origin.is_exploratory(block)}
    return [
        html.Span(name, className=f"result-tag result-tag-{name.lower()}")
        for name, applies in applying.items()
        if applies
    ]


def downloads(block: Figure | Table, origin: Origin, workbook_at: str) -> dict[str, Any]:
    """The files travel with the page, since a report has no server to ask."""
    files = {
        "filename": exports.filename(block, origin),
        "heading": exports.heading(block, origin),
        "caption": block.caption,
        "table": format_table(exports.numbers(block, origin)),
    }
    if workbook_at:  # making them all would double the time that a pick takes
        return files | {"xlsxAt": workbook_at}
    return files | {"xlsx": base64.b64encode(exports.workbook(block, origin)).decode("ascii")}
