"""The parts of a result page as HTML components, for Dash to show and a report to write out."""

import re

from dash import html
from dash.development.base_component import Component

from sylvian.references import bibtex_of
from sylvian_frontend.results import theme
from sylvian_frontend.results.block_head import tags
from sylvian_frontend.results.blocks import Block, Figure, Table, Text
from sylvian_frontend.results.definition import Appendix, ResultView, Section, State
from sylvian_frontend.results.elements import element, pack
from sylvian_frontend.results.exports import Origin
from sylvian_frontend.results.figure_markup import figure_markup
from sylvian_frontend.results.table_markup import table_markup


def finding(view: ResultView, state: State) -> list[Component]:
    sentence = Text(view.finding(state), "finding", uses_windows=True)
    return [_text(sentence, Origin.of(view, state))]


def how_to_read(view: ResultView) -> list[Component]:
    return messages(view, [Text(line, "note")] if (line := view.how_to_read()) else [])


def messages(view: ResultView, texts: list[Text]) -> list[Component]:
    return [_text(text, Origin.of(view)) for text in texts]


def warnings(view: ResultView) -> list[Component]:
    texts = [Text(warning, "warning") for warning in view.result.summary["warnings"]]
    if len(texts) <= 2:
        return messages(view, texts)
    # A warning for each of many subjects must not push the figures off the screen.
    summary = html.Summary(f"{len(texts) - 1} more warnings")
    rest = html.Details([summary, *messages(view, texts[1:])], className="result-warnings")
    return [*messages(view, texts[:1]), rest]


def section_body(
    view: ResultView, section: Section, state: State, workbooks_at: str = ""
) -> list[Component]:
    """With `workbooks_at`, a block's workbook is left to be fetched from there, plus its place."""
    origin = Origin.of_section(view, section, state)
    return [
        _block(block, origin, workbooks_at and f"{workbooks_at}{place}")
        for place, block in enumerate(section.blocks(state))
    ]


def panel(title: str, body: Component, controls: list[Component], anchor: str) -> Component:
    head = html.Div([html.H2(title), *controls], className="result-section-head")
    return html.Section([head, body], id=anchor, className="result-section")


def appendix(view: ResultView, part: Appendix) -> Component:
    origin = Origin.of(view)
    body = html.Div([_block(block, origin) for block in part.blocks], className="result-blocks")
    controls = [_methods_buttons(view.result.methods)] if part.name == "methods" else []
    return panel(part.title, body, controls, f"section-{part.name}")


def shared(view: ResultView) -> Component:
    """What every figure on the page draws with."""
    packed = pack(
        {
            "template": theme.TEMPLATE,
            "config": theme.CONFIG,
            "dark": theme.DARK,
            "backdrops": view.backdrops(),
        }
    )
    return element(html.Div, id="result-shared", hidden=True, data_packed=packed)


def _methods_buttons(methods: str) -> Component:
    plain = re.sub(r"(?m)^(#+|-) ", "", methods)
    packed = pack({"filename": "references", "text": plain, "bib": bibtex_of(methods)})
    copy = element(html.Button, "Copy the text", type="button", data_clipboard="")
    bibtex = element(html.Button, "Download BibTeX", type="button", data_download="bib")
    return element(html.Div, [copy, bibtex], className="result-buttons", data_packed=packed)


def _block(block: Block, origin: Origin, workbook_at: str = "") -> Component:
    match block:
        case Figure():
            return figure_markup(block, origin, workbook_at)
        case Table():
            return table_markup(block, origin, workbook_at)
        case Text():
            return _text(block, origin)


def _text(text: Text, origin: Origin) -> Component:
    if text.kind == "heading":
        return html.H3(text.text, className="result-heading")
    labels = tags(text, origin) if text.kind == "finding" else []
    return html.P([*labels, text.text], className=f"result-{text.kind}")
