"""What the time courses have in common: axes, error bands, clusters and how to word them."""

import numpy as np
import pandas as pd

from sylvian.errors import counted
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Plotly
from sylvian_frontend.results.lateralization.data import Selection
from sylvian_frontend.results.theme import HEMISPHERES, LEFT, RIGHT, Colour
from sylvian_frontend.results.wording import p_statement, seconds

LI_AXIS = "Lateralization index (unitless)"


def time_axes(
    selection: Selection, title: str, *, reference: float | None = None, windows: bool = True
) -> Plotly:
    onset = selection.data.summary["expected_onset"]
    layout = plots.time_frame(selection.data.times, title, onset=onset, reference=reference)
    if windows:
        plots.shade_windows(layout, selection.state)
    return layout


def name_sides(layout: Plotly) -> None:
    plots.name_directions(layout, ("Left", LEFT), ("Right", RIGHT))


def mean_traces(course: pd.DataFrame, name: str, colour: Colour, **style: str) -> list[Plotly]:
    return plots.mean_and_error(
        course["time"], course["mean"], course["sem"], name, colour, **style
    )


def mean_range(*courses: pd.DataFrame, centre: float = 0) -> list[float]:
    bounds = []
    for part in courses:
        mean, sem = part["mean"].to_numpy(), part["sem"].to_numpy()
        bounds += [mean + side * np.where(np.isnan(sem), 0, sem) for side in (-1, 1)]
    return plots.centred_range(*bounds, centre=centre)


def hemisphere_means(selection: Selection, variable: str) -> tuple[list[Plotly], pd.DataFrame]:
    courses = {side: selection.group_mean(variable, hemisphere=side) for side in HEMISPHERES}
    traces = [
        trace
        for side, (name, colour) in HEMISPHERES.items()
        for trace in mean_traces(courses[side], name, colour)
    ]
    return traces, pd.concat(courses.values(), ignore_index=True)


def mean_key(selection: Selection) -> str:
    if selection.n == 1:
        return "n = 1 subject, so there is no error band."
    return f"Mean ± standard error (band), n = {counted(selection.n, 'subject')}."


def mark_clusters(layout: Plotly, selection: Selection, effect: str, claim: str) -> str:
    """Draw an effect's significant clusters, and return a sentence about them."""
    if selection.rows("time_tests", effect=effect)["t"].isna().all():
        return ""  # it was not tested, which is not the same as nothing being found
    clusters = list(selection.significant_clusters(effect).itertuples())
    level = f"{selection.data.alpha:g}"
    stretches = [(cluster.start, cluster.stop) for cluster in clusters]
    plots.mark_stretches(layout, stretches, f"Cluster, p &lt; {level}")
    if not clusters:
        return f"No cluster in which {claim} passes correction at {level}."
    listed = "; ".join(
        f"{seconds(round(cluster.start, 3), round(cluster.stop, 3))}, {p_statement(cluster.p)}"
        for cluster in clusters
    )
    return f"Bars mark clusters in which {claim}, corrected over time: {listed}."


def with_clusters(table: pd.DataFrame, selection: Selection, effect: str) -> pd.DataFrame:
    """Add the p-value of the significant cluster that each time lies in, if any."""
    p, times = np.full(len(table), np.nan), table["time"].to_numpy()
    for cluster in selection.significant_clusters(effect).itertuples():
        p[(times >= cluster.start) & (times <= cluster.stop)] = cluster.p
    return table.assign(p_cluster=p)
