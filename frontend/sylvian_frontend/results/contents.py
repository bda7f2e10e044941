"""The list of a result's sections, by topic."""

from collections import defaultdict

from dash import html
from dash.development.base_component import Component

from sylvian_frontend.results.definition import ResultView
from sylvian_frontend.results.elements import element


def shortcuts(view: ResultView) -> Component:
    """A link to the first section of each topic."""
    firsts: dict[str, str] = {}
    for section in view.outline:
        firsts.setdefault(section.topic, section.name)
    links = [html.A(topic, href=f"#section-{name}") for topic, name in firsts.items()]
    return element(html.Nav, links, aria_label="Topics", className="result-shortcuts")


def contents(view: ResultView, suffix: str = "") -> Component:
    """`suffix` ends the anchors of sections, in a report that has several of each."""
    topics: dict[str, list[Component]] = defaultdict(list)
    for section in view.outline:
        topics[section.topic].append(html.A(section.title, href=f"#section-{section.name}{suffix}"))
    for part in view.appendices():
        topics["Appendices"].append(html.A(part.title, href=f"#section-{part.name}"))
    columns = [html.Div([html.Strong(topic), *links]) for topic, links in topics.items()]
    listed = element(html.Nav, columns, aria_label="Sections")
    return html.Details([html.Summary("Sections"), listed], className="result-contents")
