"""Dash's HTML components, written out for pages that run no Dash."""

from typing import Any

from dash.development.base_component import Component
from markupsafe import Markup, escape


def as_html(node: Any) -> Markup:
    """Every text and attribute is escaped."""
    if isinstance(node, list):
        return Markup().join(map(as_html, node))
    if not isinstance(node, Component):
        return escape("" if node is None else node)
    described = node.to_plotly_json()
    tag, properties = described["type"].lower(), described["props"]
    children = properties.pop("children", None)
    if "style" in properties:
        properties["style"] = ";".join(map(":".join, properties["style"].items()))
    attributes = "".join(
        f' {"class" if key == "className" else key.lower()}="{escape(value)}"'
        for key, value in properties.items()
    )
    return Markup(f"<{tag}{attributes}>{as_html(children)}</{tag}>")
