"""The specification curve: every variant's effect, above the options that it was made with."""

import numpy as np
import pandas as pd

from sylvian.errors import counted
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Figure, Plotly
from sylvian_frontend.results.robustness import marks
from sylvian_frontend.results.robustness.data import Check
from sylvian_frontend.results.theme import BLUE, INK, Colour
from sylvian_frontend.results.wording import p_statement

_CURVE_HEIGHT, _GAP, _MARGINS = 250, 14, 100  # pixels
_MOST_SQUARES = 60


def figure(check: Check) -> Figure:
    ranked = check.variants.sort_values("effect", kind="stable", ignore_index=True)
    at, own = np.arange(len(ranked)) + 1, int(np.flatnonzero(ranked["variant"] == 1)[0])
    tips = _tips(check, ranked)
    rows = marks.OptionRows.of(check, above=(f"p {plots.literal('<')} {check.alpha:g}",))
    effect = ranked["effect"].iloc[own]
    traces = [
        *marks.effects(check, ranked, tips),
        marks.points([own + 1], [effect], "The recipe’s own", marks.diamond(), [tips[own]]),
        *_options(check, ranked, rows),
    ]
    inside = _CURVE_HEIGHT + _GAP + rows.height
    layout = plots.frame(inside + _MARGINS) | {
        "hovermode": "closest",
        "xaxis": {
            "title": {"text": "Variants, ranked by their effect"},
            "range": [0.5 - 0.01 * len(at), len(at) + 0.5 + 0.01 * len(at)],
            "anchor": "y2",
            **({"dtick": 1} if len(at) <= 12 else {}),
        },
        "yaxis": marks.effect_axis(check, *_ends(ranked))
        | {"domain": [1 - _CURVE_HEIGHT / inside, 1]},
        "yaxis2": rows.axis | {"domain": [0, rows.height / inside]},
    }
    layout["legend"]["itemsizing"] = "constant"
    layout["shapes"] += [
        plots.level(0),
        {"type": "line", "x0": own + 1, "x1": own + 1, "yref": "paper", "y0": 0, "y1": 1}
        | {"layer": "below", "line": {"color": INK(0.6), "width": 1, "dash": "2px,3px"}},
    ]
    layout["annotations"] += [
        rows.heading(key, plots.literal(title, 80), "y2") for key, title in check.titles.items()
    ]
    sizes = sorted({ranked["n"].min(), ranked["n"].max()})
    return Figure(
        "robustness-curve",
        f"Specification curve: {check.facts['title']}",
        f"{counted(len(at), 'variant')}, n = {' to '.join(map(str, sizes))}. Mean and 95% "
        "confidence interval, with no correction for the number of variants.",
        "The marks under each variant give its options, with the recipe’s own in bold. An option "
        "whose marks gather at one end moves the effect. The variants share their data, so they "
        "are not replications.",
        traces,
        layout,
        ranked.assign(rank=at),
        width="full",
    )


def _ends(tests: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    return tests["ci_low"].fillna(tests["effect"]), tests["ci_high"].fillna(tests["effect"])


def _options(check: Check, ranked: pd.DataFrame, rows: marks.OptionRows) -> list[Plotly]:
    """The first row repeats which are significant, for when the dots are too many to tell."""
    chosen = check.chosen.loc[ranked["variant"]]
    pairs = zip(check.choices["varied"], check.choices["option"], strict=True)
    taken = np.array([chosen[key].to_numpy() == option for key, option in pairs])
    traces = []
    for own, colour in marks.by_significance(check, ranked):
        row, column = np.nonzero(np.vstack([own & (colour is BLUE), taken & own]))
        marker = _tick(len(ranked), colour)
        traces.append(marks.points(column + 1, np.r_[0, rows.places][row], "", marker))
    return [trace | {"yaxis": "y2"} for trace in traces]


def _tick(count: int, colour: Colour) -> Plotly:
    if count <= _MOST_SQUARES:
        symbol = "square" if colour is BLUE else "square-open"
        return {"symbol": symbol, "size": 7, "color": colour()}
    width = float(np.clip(400 / count, 0.7, 3))
    return {"symbol": "line-ns", "size": 7, "line": {"color": colour(), "width": width}}


def _tips(check: Check, ranked: pd.DataFrame) -> list[str]:
    titles = [plots.literal(title, 60) for title in check.titles.values()]
    chosen = check.chosen.loc[ranked["variant"]].to_numpy()
    return [
        "<br>".join(
            [
                f"<b>Variant {row.variant}</b>: {check.effect(row.effect)}, "
                + plots.literal(p_statement(row.p_two_sided)),
                *(f"{a}: {plots.literal(b)}" for a, b in zip(titles, options, strict=True)),
            ]
        )
        for row, options in zip(ranked.itertuples(), chosen, strict=True)
    ]
