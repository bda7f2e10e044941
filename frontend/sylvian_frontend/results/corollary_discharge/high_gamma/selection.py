"""How one subject's active electrodes were found in one task."""

import numpy as np
import pandas as pd

from sylvian.errors import counted
from sylvian.pipelines.corollary_discharge.high_gamma.design import FEWEST_FOR_MIXTURE
from sylvian.stats.rayleigh_rice import Mixture
from sylvian_frontend.results.blocks import Figure, Plotly, Table
from sylvian_frontend.results.plots import frame, line, literal, note
from sylvian_frontend.results.stored import Stored
from sylvian_frontend.results.theme import BLUE, INK, MUTED, SURFACE, Colour
from sylvian_frontend.results.wording import number

_BINS = 24
_DECIDED_BY = {
    "mixture": "Mixture",
    "few": "Chance level (few electrodes)",
    "unseparated": "Chance level (no clear mixture)",
    "all-respond": "All respond",
    "none-respond": "Hardly any respond",
    "fixed": "Recipe",
    "all": "Recipe",
}
_WHY = {
    "mixture": "The curves are the fitted mixture. The threshold is where they cross.",
    "few": f"Fewer than {FEWEST_FOR_MIXTURE} electrodes are too few for a mixture, so the "
    "threshold is the chance level.",
    "unseparated": "The mixture did not part responses from noise, so the threshold is the "
    "chance level.",
    "all-respond": "Every electrode is above the chance level, so there is nothing to separate.",
    "none-respond": "Fewer than two electrodes are above the chance level, so all were kept.",
    "fixed": "The threshold is the recipe’s.",
    "all": "The recipe takes every electrode.",
}


def histogram(data: Stored, subject: str, task: str) -> Figure:
    rows = data.rows("active_electrodes", subject=subject, condition=task)
    fit = data.rows("active_thresholds", subject=subject, condition=task).iloc[0]
    reach = 1.08 * np.nanmax([rows["spread"].max(), fit["chance"], fit["threshold"], 0.01])
    width = reach / _BINS
    if fit["threshold"] > width / 2:  # on an edge, so that no bar straddles it
        width = fit["threshold"] / round(fit["threshold"] / width)
    edges = np.arange(0, reach + width, width)

    traces = []
    for name, colour, is_active in (("Inactive", MUTED, False), ("Active", BLUE, True)):
        counts = np.histogram(rows.loc[rows["active"] == is_active, "spread"], edges)[0]
        if counts.any():
            traces.append(
                {"type": "bar", "x": (edges[:-1] + width / 2).round(4), "y": counts, "name": name}
                | {"width": width, "hovertemplate": "%{y} near %{x:.2f}"}
                | {"marker": {"color": colour(0.45), "line": {"color": SURFACE(), "width": 1}}}
            )
    tallest = np.histogram(rows["spread"], edges)[0].max()
    layout = frame() | {
        "barmode": "stack",
        "xaxis": {"title": {"text": "Spread (SD of the envelope)"}, "range": [0, edges[-1]]},
        "yaxis": {"title": {"text": "Electrodes"}, "range": [0, 1.25 * tallest]}
        | ({"dtick": 1} if tallest < 6 else {}),
    }
    if fit["rule"] == "mixture":
        x = np.linspace(0, edges[-1], 150, dtype=np.float32)
        mixture = Mixture(*fit[["alpha", "b", "nu", "sigma"]])
        noise, signal = (mixture.densities(x) * len(rows) * width).astype(np.float32)
        curves = line(x, noise, "Rayleigh", MUTED), line(x, signal, "Rice", BLUE)
        traces += [curve | {"hoverinfo": "skip"} for curve in curves]
    if pd.notna(fit["threshold"]):
        layout["shapes"].append(_upright(fit["threshold"], "Threshold", INK, "solid"))
    if fit["chance"] != fit["threshold"]:
        layout["shapes"].append(_upright(fit["chance"], "Chance level", MUTED, "2px,3px"))
    return Figure(
        "active-histogram",
        "Spread of the mean response",
        f"Subject {subject}, {task}: {fit['active']} of {counted(len(rows), 'electrode')} active.",
        "Histogram of how much each electrode’s denoised trial mean varies over time. "
        f"{_WHY[fit['rule']]} If no electrode followed the events, one subject in 20 would have "
        "any above the chance level."
        + " Colours include your overrides."
        * any(rows["override"].notna()),
        traces,
        layout,
        rows,
    )


def examples(data: Stored, subject: str, task: str) -> Figure:
    rows = data.rows("active_examples", subject=subject, condition=task)
    electrodes = data.rows("active_electrodes", subject=subject, condition=task)
    electrodes = electrodes.set_index("electrode")
    curves = dict(list(rows.groupby("electrode", sort=False)))
    low, high = rows["mean"].min(), rows["mean"].max()
    layout, traces = frame(), []
    layout["margin"]["t"] = 40
    layout["yaxis"] = {"title": {"text": "High gamma (z)"}, "range": [1.1 * low, 1.1 * high]}
    for index, (name, own) in enumerate(curves.items()):
        about, axis = electrodes.loc[name], str(index + 1) * bool(index)
        colour, times = BLUE if about["active"] else INK, own["time"].to_numpy()
        left, right = (index + 0.04) / len(curves), (index + 0.96) / len(curves)
        layout[f"xaxis{axis}"] = {
            "domain": [left, right],
            "title": {"text": f"From {own['lock'].iloc[0]} (s)", "font": {"size": 11}},
            "tickangle": 0,
            "nticks": 4,
        }
        state = f"{'active' if about['active'] else 'inactive'}, {number(about['spread'], 2)}"
        place: Plotly = {"x": (left + right) / 2, "y": 1, "xanchor": "center", "yanchor": "bottom"}
        layout["annotations"].append(note(f"{literal(str(name), 14)}<br>{state}", colour, **place))
        shared = {"xaxis": f"x{axis}", "x0": times[0], "dx": np.diff(times).mean()}
        for column, title, look in (
            ("mean", "Trial mean", {"color": MUTED(0.5), "width": 1}),
            ("denoised", "Denoised", {"color": colour(), "width": 1.6}),
        ):
            traces.append(
                {"type": "scatter", "mode": "lines", "y": own[column].to_numpy(np.float32)}
                | {"name": title, "legendgroup": title, "showlegend": not index, "line": look}
                | shared
            )
    kept = data.rows("speech_trial_counts", subject=subject, condition=task)["kept"].iloc[0]
    return Figure(
        "active-examples",
        "Mean responses",
        f"Subject {subject}, {task}: means of {counted(kept, 'trial')}. Numbers are spreads.",
        "Trial means before and after wavelet denoising, of the strongest electrode, the weakest "
        "that the rule keeps, and the strongest that it drops, if any. Each is locked to "
        "the event that gives it the larger spread.",
        traces,
        layout,
        rows,
    )


def overview(data: Stored) -> Table:
    fits = data.table("active_thresholds")
    shown = {
        "Subject": fits["subject"],
        "Task": fits["condition"],
        "Active": fits["active"],
        "Of": fits["electrodes"],
        "Threshold": fits["threshold"].map(lambda value: number(value, 2)),
        "Chance level": fits["chance"].map(lambda value: number(value, 2)),
        "Decided by": fits["rule"].map(_DECIDED_BY),
    }
    caption = "How many good electrodes were modelled, overrides included. Levels are spreads."
    title, is_long = "All subjects and tasks", len(fits) > 12
    return Table("active-overview", title, caption, pd.DataFrame(shown), fits, folded=is_long)


def _upright(x: float, name: str, colour: Colour, dash: str) -> Plotly:
    place = {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1}
    look = {"color": colour(), "width": 1.5, "dash": dash}
    return place | {"line": look, "name": f"{name} {number(x, 2)}", "showlegend": True}
