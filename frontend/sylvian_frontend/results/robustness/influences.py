"""What the effect rests on: which choices move it, and which subjects."""

import numpy as np

from sylvian.errors import counted
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Figure, Plotly
from sylvian_frontend.results.robustness import marks
from sylvian_frontend.results.robustness.data import Check
from sylvian_frontend.results.theme import BLUE, INK, MUTED
from sylvian_frontend.results.wording import p_statement

_MOST_LABELS = 60


def choices(check: Check) -> Figure:
    table, rows = check.choices, marks.OptionRows.of(check)
    upright = marks.spans(rows.places, table["lowest"], table["highest"], BLUE(0.4), 3)
    tips = np.array(
        [
            f"{plots.literal(row.option)}: {check.effect(row.mean_effect)} over "
            f"{counted(row.variants, 'variant')}"
            for row in table.itertuples()
        ]
    )
    own, means = table["own"].to_numpy(bool), table["mean_effect"].to_numpy()
    dot = {"size": 7, "color": BLUE()}
    traces = [
        upright | {"x": upright["y"], "y": upright["x"]},
        marks.points(
            means[own], rows.places[own], "The recipe’s option", marks.diamond(), tips[own]
        ),
        marks.points(means[~own], rows.places[~own], "Other option", dot, tips[~own]),
    ]
    layout = plots.frame(rows.height + 100) | {
        "hovermode": "closest",
        "xaxis": marks.effect_axis(check, table["lowest"], table["highest"]),
        "yaxis": rows.axis,
    }
    layout["margin"]["r"] = 70
    layout["shapes"].append(
        {"type": "line", "x0": 0, "x1": 0, "yref": "paper", "y0": 0, "y1": 1}
        | {"layer": "below", "line": {"color": MUTED(0.7), "width": 1}}
    )
    shares = table.groupby("varied")["variance_share"].first()
    beside: Plotly = {"x": 1, "xanchor": "right", "xshift": 66}
    layout["annotations"] += [
        *(
            rows.heading(key, f"{plots.literal(title, 64)}: {shares[key]:.0%} of the variance", "y")
            for key, title in check.titles.items()
        ),
        plots.note("Significant", MUTED, y=1, yanchor="top", **beside),
        *(
            plots.note(f"{share:.0%}", INK, y=place, yref="y", **beside)
            for share, place in zip(table["share_significant"], rows.places, strict=True)
        ),
    ]
    return Figure(
        "robustness-choices",
        "The effect under each option",
        "Mean and range of the effect over the variants that take an option.",
        "The choice that accounts for most of the variance between variants comes first. The "
        "shares need not add up to 100%, since choices can interact. On the right is the share of "
        f"an option’s variants that is significant at {check.alpha:g} with the recipe’s own sign.",
        traces,
        layout,
        table.reset_index(drop=True),
        width="full",
    )


def without_each(check: Check) -> Figure:
    table = check.table("without_subject").sort_values("effect", kind="stable", ignore_index=True)
    labels, own = [plots.literal(each, 16) for each in table["subject"]], check.variants.iloc[0]
    tips = [
        f"<b>Without {label}</b>: {check.effect(row.effect)}, "
        f"{plots.literal(p_statement(row.p_two_sided))}<br>"
        f"{row.share_significant:.0%} of the variants are significant"
        for label, row in zip(labels, table.itertuples(), strict=True)
    ]
    named = {"tickvals": np.arange(len(table)) + 1, "ticktext": labels, "tickfont": {"size": 11}}
    ends = table[["ci_low", "effect", "ci_high"]]
    layout = plots.frame() | {
        "hovermode": "closest",
        "xaxis": {"title": {"text": "Subject left out"}, "range": [0.3, len(table) + 0.7]}
        | (named if len(table) <= _MOST_LABELS else {"showticklabels": False, "ticks": ""}),
        "yaxis": marks.effect_axis(check, ends.min(axis=1), ends.max(axis=1)),
    }
    everyone = plots.level(own["effect"]) | {"name": "With every subject", "showlegend": True}
    everyone["line"] = {"color": INK(), "width": 1.2, "dash": "2px,3px"}
    layout["shapes"] += [plots.level(0), everyone]
    return Figure(
        "robustness-without-subject",
        "The recipe’s own effect without each subject",
        f"Mean and 95% confidence interval of the other subjects, of n = {own['n']}.",
        "A dot far from the dotted line is a subject on whom the effect depends. That is a reason "
        "to look at their data, and none to leave them out.",
        marks.effects(check, table, tips),
        layout,
        table,
        width="full",
    )
