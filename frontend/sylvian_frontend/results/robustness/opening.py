"""The lines under a result's finding that lead to its robustness check and its follow-ups."""

from collections.abc import Mapping
from typing import Any

from dash import html
from dash.development.base_component import Component

from sylvian.errors import counted
from sylvian.pipelines import get_pipeline
from sylvian_frontend.results.definition import ResultView
from sylvian_frontend.results.wording import p_statement


def pointer(view: ResultView, suffix: str = "") -> list[Component]:
    """`suffix` ends the anchors of sections in a report."""
    return [*_to_robustness(view, suffix), *_to_follow_ups(view, suffix)]


def _to_follow_ups(view: ResultView, suffix: str) -> list[Component]:
    summary = view.result.summary
    if "analysis" not in summary:  # a view may be given just a part of a result
        return []
    return [
        html.P(
            [f"{title} {sentence} ", html.A("See the curves", href=f"#section-{key}{suffix}")],
            className="result-pointer",
        )
        for key, title in get_pipeline(summary["analysis"]).recipe.follow_ups().items()
        if (sentence := summary.get(key, {}).get("sentence"))
    ]


def _to_robustness(view: ResultView, suffix: str) -> list[Component]:
    if not (facts := view.result.summary.get("robustness")):
        return []
    link = html.A("See the robustness check", href=f"#section-robustness{suffix}")
    text = _in_brief(facts)
    if len(p := view.result.table("robustness_other_tests")["p"]):
        found = (p <= facts["alpha"]).sum()
        text += (
            f" Of {len(p)} tests with no window, {found} found any effect."
            if len(p) > 1
            else f" A test with no window found {'an' if found else 'no'} effect."
        )
    return [html.P([f"{text} ", link], className="result-pointer")]


def _in_brief(facts: Mapping[str, Any]) -> str:
    count = round(facts["share_significant"] * facts["variants"])
    return (
        f"Checked under other settings: {facts['title']} is significant, with the recipe’s own "
        f"sign, in {count:,} of {counted(facts['variants'], 'variant')} (joint "
        f"{p_statement(facts['joint_p'])})."
    )
