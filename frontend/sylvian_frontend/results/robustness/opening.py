"""The line under a result's finding that leads to its robustness check."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from sylvian.errors import counted
from sylvian_frontend.results.definition import ResultView
from sylvian_frontend.results.wording import p_statement


def pointer(view: ResultView, suffix: str = "") -> list[Component]:
    """`suffix` ends the anchors of sections in a report."""
    if not (facts := view.result.summary.get("robustness")):
        return []
    link = html.A("See the robustness check", href=f"#section-robustness{suffix}")
    text = _in_brief(facts)
    if len(p := view.result.table("robustness_other_tests")["p"]):
        found = (p <= facts["alpha"]).sum()
        text += f" Of {counted(len(p), 'test')} with no window, {found} found any effect."
    return [html.P([f"{text} ", link], className="result-pointer")]


def _in_brief(facts: Mapping[str, Any]) -> str:
    count = round(facts["share_significant"] * facts["variants"])
    return (
        f"Checked under other settings: {facts['title']} is significant, with the recipe’s own "
        f"sign, in {count:,} of {counted(facts['variants'], 'variant')} (joint "
        f"{p_statement(facts['joint_p'])})."
    )
