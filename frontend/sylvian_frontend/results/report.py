"""report.html: every figure of a result, in one file that needs no server and no network."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from importlib.resources import files
from math import prod
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from dash import html
from dash.development.base_component import Component
from jinja2 import Environment
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from sylvian.engine.results import Result
from sylvian.version import __version__
from sylvian_frontend.results import markup
from sylvian_frontend.results.address import read_state
from sylvian_frontend.results.contents import contents
from sylvian_frontend.results.definition import Picker, ResultView, Section, State, open_view
from sylvian_frontend.results.lock_notice import lock_notice
from sylvian_frontend.results.robustness.opening import pointer
from sylvian_frontend.results.static_html import as_html

# With more chapters than this, all but the first start closed, so that the file opens quickly.
_OPEN_CHAPTERS = 6
# A large result would give a file too big to open or send. Past the first limit, later chapters
# keep only their main section. Past the second, they keep only their finding.
_FULL_CHAPTERS = 48
_ILLUSTRATED_CHAPTERS = 300


def write_report(result: Result, view: ResultView | None = None, out: Path | None = None) -> None:
    """Write `view`, by default the result's own, to `out`, by default its report.html."""
    view = view or open_view(result)
    combinations = list(_combinations(view.pickers(), {}))
    general = [section for section in view.outline if section.general]
    later = first = [section for section in view.outline if not section.general]
    if len(combinations) > _FULL_CHAPTERS:
        later = later[:1] if len(combinations) <= _ILLUSTRATED_CHAPTERS else []
    chapters = [
        _chapter(view, picks, later if index else first, index)
        for index, picks in enumerate(combinations)
    ]
    template = Environment(autoescape=True).from_string(_read("templates/results/report.html"))
    page = template.stream(
        title=view.title,
        simulated=result.summary["simulated"],
        n_subjects=len(view.result.summary["subjects"]),
        created=datetime.fromisoformat(result.provenance["created"]).astimezone(UTC),
        version=__version__,
        how_to_read=as_html([*markup.how_to_read(view), *pointer(view, "-1")]),
        warnings=as_html([*lock_notice(view.result), *markup.warnings(view)]),
        sections=as_html(contents(view, "-1")),
        chapters=chapters,
        abridged=len(combinations) > _FULL_CHAPTERS,
        all_open=len(combinations) <= _OPEN_CHAPTERS,
        general=_chapter(view, {}, general, 0)["body"],
        appendices=as_html([markup.appendix(view, part) for part in view.appendices()]),
        shared=as_html(markup.shared(view)),
        # The site's font is a separate file, so the report does without it.
        style=Markup(
            re.sub(r"@font-face\s*{[^}]*}", "", _read("static/sylvian/theme.css"))
            + _read("static/results/blocks.css")
            + _read("static/results/board.css")
            + _read("static/results/report.css")
        ),
        scripts=[
            Markup(get_plotlyjs()),
            Markup(_read("static/results/figures.js")),
            Markup(_read("static/results/cortex.js")),
            Markup(_read("static/results/board.js")),
            Markup(_read("static/results/all_figures.js")),
            Markup(_read("static/results/report.js")),
        ],
    )
    page.dump(str(out or result.path / "report.html"), encoding="utf-8")


def _combinations(pickers: list[Picker], picks: dict[str, str]) -> Iterator[dict[str, str]]:
    if not pickers:
        yield picks
        return
    for option in pickers[0].options(picks):
        yield from _combinations(pickers[1:], picks | {pickers[0].name: option})


def _chapter(
    view: ResultView, picks: dict[str, str], sections: list[Section], index: int
) -> dict[str, Any]:
    state, _ = read_state(view, urlencode(picks))
    title = " · ".join(picks.values())
    panels = [
        markup.panel(
            section.title,
            html.Div(markup.section_body(view, section, state), className="result-blocks"),
            [
                *_first_of([each for each in section.pickers if each.name in state.picks], state),
                html.Span(title, className="report-where"),
            ],
            f"section-{section.name}-{index + 1}",
        )
        for section in sections
    ]
    return {
        "title": title,
        "finding": as_html(markup.finding(view, state)),
        "body": as_html(panels),
    }


def _first_of(pickers: list[Picker], state: State) -> list[Component]:
    count = prod(len(picker.options(state.picks)) for picker in pickers)
    text = f"One of {count}. The web view and the result’s tables have them all."
    if any(picker.pick != picker.name for picker in pickers):
        text = "Only the starting point. In the web view, a click on the map shows any other."
    return [html.Span(text, className="result-absent")] if count > 1 else []


def _read(path: str) -> str:
    return files("sylvian_frontend").joinpath(path).read_text(encoding="utf-8")
