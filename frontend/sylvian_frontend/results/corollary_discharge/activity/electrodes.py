"""Each electrode's activity: on the cortex, as in the paper's Figure 1, A and B, and as a map."""

import numpy as np
import pandas as pd

from sylvian.pipelines.corollary_discharge.activity.regions import courses
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Block, Figure, Text
from sylvian_frontend.results.corollary_discharge.activity.data import (
    CHANGE,
    Activity,
    in_windows,
    sample,
)
from sylvian_frontend.results.electrode_cortex import cortex_figure
from sylvian_frontend.results.heat_maps import TIME, heat_map
from sylvian_frontend.results.theme import INK, MUTED

_WINDOW = 0.05  # s
_WHO = ["subject", "electrode"]


def blocks(data: Activity) -> list[Block]:
    means = in_windows(courses(data.arrays), _WINDOW)
    return sorted(
        [_map(data, means), _cortex(data, means)], key=lambda block: isinstance(block, Text)
    )


def _cortex(data: Activity, means: pd.DataFrame) -> Figure | Text:
    who = data.electrodes.loc[means.index]
    values = means.stack().rename("value").reset_index("time").join(who[_WHO])
    peaks = {"peak_time": means.idxmax(axis=1), "peak_change": means.max(axis=1).round(1)}
    return cortex_figure(
        data.stored,
        values,
        name="activity-cortex",
        title="High gamma on the cortex",
        key=f"{sample(who)} Times are from the {data.lock}.",
        caption="Each electrode’s change from baseline, averaged over trials and over the "
        f"{1000 * _WINDOW:g} ms around the slider’s time. The table has each one’s peak.",
        unit=CHANGE,
        table=who[[*_WHO, "region"]].assign(**peaks),
    )


def _map(data: Activity, means: pd.DataFrame) -> Figure:
    who = data.electrodes.loc[means.index]
    any_active = bool(who["active"].any())
    who = who[who["active"]] if any_active else who
    starts = who.groupby("region")["onset"].transform("median")
    who = who.assign(start=starts).sort_values(["start", "region", "onset"]).drop(columns="start")
    means, rows = means.loc[who.index].round().astype(int), np.arange(len(who))

    traces, layout = heat_map(
        means, means.columns, rows, CHANGE, centre=0, axes=(TIME, "Row"), height=420
    )
    traces[0]["z"] = means.to_numpy()
    names = who[_WHO].astype(str).map(plots.literal)
    dots = {
        **{"type": "scatter", "mode": "markers", "name": "Onset", "x": who["onset"].to_numpy()},
        "y": rows,
        "text": [f"{electrode}, subject {subject}" for subject, electrode in names.to_numpy()],
        "marker": {"color": INK(), "size": 3 if len(who) > 40 else 6},
        "hovertemplate": "%{text}: %{x:.3f} s<extra></extra>",
    }
    spans = who.assign(row=rows).groupby("region", sort=False)["row"].agg(["mean", "max"])
    layout["xaxis"]["title"]["text"] = data.time_title
    layout["yaxis"] = {
        "range": [len(who) - 0.5, -0.5],
        "tickvals": spans["mean"].to_numpy(),
        "ticktext": [plots.literal(region, 20) for region in spans.index],
        "tickfont": {"size": 11},
    }
    look = {"layer": "above", "line": {"color": MUTED(0.6), "width": 0.6}}
    layout["shapes"] += [plots.level(row + 0.5) | look for row in spans["max"].iloc[:-1]]
    return Figure(
        "electrode-activity",
        "High gamma by electrode",
        f"{sample(who, 'active ' * any_active + 'electrode')} Dots are onsets.",
        f"Each electrode’s change from baseline in {1000 * _WINDOW:g} ms windows, by region. Rows "
        "are sorted by onset, which makes even chance look like a sequence.",
        [*traces, dots],
        layout,
        who.join(means.rename(columns="time {:g}".format)),
    )
