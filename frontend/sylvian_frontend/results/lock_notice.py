"""Whether a result follows its locked recipe, under its finding."""

from dash import html
from dash.development.base_component import Component

from sylvian.engine.results import Result
from sylvian.locking.records import LockVerdict
from sylvian.locking.showing import rows_of, tags_of

_COLUMNS = ("What differs", "Locked", "Used")
_ROWS_IN_VIEW = 5  # more would push the figures off the screen


def lock_notice(result: Result) -> list[Component]:
    if "lock" not in result.summary:
        return []
    verdict = LockVerdict.model_validate(result.summary["lock"])
    tags = [
        html.Span(text, className=f"result-tag result-tag-{'kept' if good else 'exploratory'}")
        for text, good in tags_of(verdict)
    ]
    parts: list[Component] = [
        html.P([html.Strong(f"Locked recipe “{verdict.name}”"), *tags]),
        html.P(f"{verdict.sentence} {verdict.context}", className="result-note"),
    ]
    if verdict.note:
        parts.append(html.Details([html.Summary("Hypothesis"), html.P(verdict.note)]))
    if rows := rows_of(verdict):
        head = html.Thead(html.Tr([html.Th(title) for title in _COLUMNS]))
        body = html.Tbody([html.Tr([html.Td(text) for text in row]) for row in rows])
        grid = html.Div(html.Table([head, body]), className="result-grid")
        folded = html.Details([html.Summary(f"Show the {len(rows)} differences"), grid])
        parts.append(folded if len(rows) > _ROWS_IN_VIEW else grid)
    return [html.Div(parts, id="lock", className="result-lock")]
