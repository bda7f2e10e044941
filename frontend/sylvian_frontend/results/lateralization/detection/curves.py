"""Power and false positives, over subjects and over trials."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sylvian.pipelines.lateralization.sections.detection.wording import ENOUGH
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Figure, Plotly
from sylvian_frontend.results.theme import INK, MUTED, category_colour

_NAMES = {"uncoupled": "No coupling", "power-switch": "Only power switches", "observed": "Observed"}
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "star", "triangle-down")
_BANDS = "Bands are 95% Monte Carlo intervals."


def label(row: Mapping[Any, Any]) -> str:
    return _NAMES.get(row["planted"], f"Strength {row['strength']:g}")


def figures(power: pd.DataFrame, facts: Mapping[str, Any]) -> list[Figure]:
    n, alpha = facts["n"], facts["alpha"]
    by_subjects = power[power["all_trials"]]
    by_trials = power[power["subjects"] == max(n, power["subjects"].min())]
    over = {
        "subjects": (
            by_subjects,
            f"All trials, {facts['repeats']} plantings in each of {n} subjects. {_BANDS}",
            "Shaded counts are extrapolated: they take further plantings of the same subjects, "
            "and so assume that new subjects would be like these.",
        ),
        "trials": (
            by_trials,
            f"n = {by_trials['subjects'].iloc[0]}. {_BANDS}",
            "Random subsets of the recorded trials, with the filters fitted to each. No trial is "
            "invented, so the curve ends at those recorded.",
        ),
    }
    found = []
    for x, (rows, key, caption) in over.items():
        own = rows[rows["planted"] == "coupling"]
        layout = _layout(own, x, "Power", ENOUGH, 1.03, n)
        title = f"Power over {x}"
        found.append(Figure(f"detection-{x}", title, key, caption, _traces(own, x), layout, own))
    captions = {
        "subjects": "With no coupling, the rate should be the significance level nearly by design: "
        "rotating the trials leaves nothing locked to the event. It checks the t-test.",
        "trials": "When only power switches sides, a band wholly above the line means that the "
        "recipe mistakes a change of power for a change of coupling.",
    }
    for x, (rows, key, _) in over.items():
        own = rows[rows["planted"] != "coupling"]
        top = 1.1 * max(3 * alpha, own["rate_high"].max())
        layout = _layout(own, x, "False positives", alpha, top, n)
        name, title = f"detection-false-{x}", f"False positives over {x}"
        found.append(Figure(name, title, key, captions[x], _traces(own, x), layout, own))
    return found


def _traces(rows: pd.DataFrame, x: str) -> list[Plotly]:
    traces = []
    for index, (_, own) in enumerate(rows.groupby(["planted", "strength"], sort=False)):
        first = own.to_dict("records")[0]
        colour = category_colour(index) if first["planted"] == "coupling" else (MUTED, INK)[index]
        dash = "dot" if first["planted"] == "power-switch" else "solid"
        marked = {"mode": "lines+markers", "marker": {"symbol": _SYMBOLS[index], "size": 7}}
        traces += plots.band(own[x], own["rate_low"], own["rate_high"], colour)
        traces.append(plots.line(own[x], own["rate"], label(first), colour, dash=dash) | marked)
    return traces


def _layout(rows: pd.DataFrame, x: str, title: str, level: float, top: float, n: int) -> Plotly:
    last = 1.04 * rows[x].max()
    across = {"subjects": "Subjects", "trials": "Trials of the condition, per subject"}[x]
    layout = plots.frame() | {
        "hovermode": "x unified",
        "xaxis": {"title": {"text": across}, "range": [0, last], "hoverformat": ".0f"},
        "yaxis": {"title": {"text": title}, "range": [0, top]}
        | {"tickformat": ".0%", "hoverformat": ".1%"},
    }
    layout["shapes"].append(plots.level(level))
    if x == "subjects" and rows["extrapolated"].any():
        layout["shapes"].append(
            {"type": "rect", "x0": n, "x1": last, "yref": "paper", "y0": 0, "y1": 1}
            | {"layer": "below", "fillcolor": MUTED(0.08), "line": {"width": 0}}
        )
        place = {"x": (n + last) / 2, "xref": "x", "y": 1, "yanchor": "bottom"}
        layout["annotations"].append(plots.note("Extrapolated", MUTED, **place))
    return layout
