"""Coherence over the sensors: on the head, or as bars where they have no positions."""

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.errors import counted
from sylvian.pipelines.accounting import ranged
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Block, Figure, Plotly, Text
from sylvian_frontend.results.signed_scale import start_at_zero
from sylvian_frontend.results.speech_tracking.sensors.picked import Picked
from sylvian_frontend.results.theme import BLUE, INK, MUTED
from sylvian_frontend.results.topography import topography

_MOST_BARS = 16
_FEWEST_ON_A_HEAD = 4
_NAMES = {"coherence": "Coherence", "partial": "Partial coherence"}


def of_group(picked: Picked) -> Figure:
    own = picked.of("sensor_maps")
    marks = own["strongest"] == 1, "Strongest"
    about = (
        "The strongest is marked, in each hemisphere where those are known. Coherence is above "
        "zero even by chance, the more so with fewer epochs."
    )
    if (marks[0] & (own["edge"] == 1)).any():
        about += " A peak on the edge of the array may be an artifact of speaking."
    return _figure("sensor-map", picked, own, "coherence", marks, _mean_of(own["n"]), about)


def partial_of_group(picked: Picked) -> list[Block]:
    """Beside plain coherence, to show what was removed."""
    own = picked.of("sensor_maps")
    marks = own["compared"] == 1, "Compared"
    before = (
        "The jaw and tongue move with the voice, and are nearest to the edge of the array, so a "
        "patch that is largest there is likely an artifact. Each map has its own colour scale."
    )
    after = (
        "Each edge sensor was controlled for in turn, and the least value kept. What an edge "
        "sensor shares of a true source is removed too. Contrasts take each hemisphere’s largest "
        "value among the compared sensors, which were chosen on pooled conditions."
    )
    n, n_partial = _mean_of(own["n"]), _mean_of(own["n_partial"])
    plain = _figure("sensor-map-edge", picked, own, "coherence", marks, n, before, edge=True)
    return [
        plain,
        _figure("partial-map", picked, own, "partial", marks, n_partial, after, edge=True),
    ]


def of_subject(picked: Picked, subject: str) -> list[Block]:
    own = picked.of("subject_sensor_maps").sel(subject=subject)
    whose, about = f"Subject {subject}", picked.about
    marks = own["p"] < about["alpha"], f"Corrected p &lt; {about['alpha']:g}"
    verdict = "It was not tested."
    if about["surrogates"]:
        verdict = (
            f"{int(marks[0].sum())} of {int(own['p'].count())} reach p < {about['alpha']:g}, "
            f"against the maximum over sensors in {counted(about['surrogates'], 'surrogate')}."
        )
    figures = [_figure("subject-sensor-map", picked, own, "coherence", marks, whose, verdict)]
    absent: list[Block] = []
    if own["partial"].count():
        none, text = (marks[0] & False, ""), "Edge sensors are controlled for. It was not tested."
        figures.append(
            _figure("subject-partial", picked, own, "partial", none, whose, text, edge=True)
        )
    elif not about["partial_skipped"]:
        absent.append(Text(f"{whose} has no usable edge sensors to control for.", "absent"))
    for figure in figures:
        figure.table.insert(0, "subject", subject)
    return [*figures, *absent]


def _mean_of(counts: xr.DataArray) -> str:
    own = counts.to_numpy()
    return f"Mean, n = {ranged(own[own > 0])} subjects" if own.max() > 1 else "n = 1 subject"


def _figure(
    name: str,
    picked: Picked,
    own: xr.Dataset,
    measure: str,
    marks: tuple[xr.DataArray, str],
    whose: str,
    about: str,
    *,
    edge: bool = False,
) -> Figure:
    columns = ["hemisphere", "x", "y", "edge", measure, *["p"] * ("p" in own and not edge)]
    table = pd.DataFrame({column: own[column].to_numpy() for column in ["site", *columns]})
    rows = table.assign(value=table[measure], marked=marks[0].to_numpy()).dropna(subset="value")
    placed, label = rows["x"].notna(), _NAMES[measure]
    if placed.sum() >= max(_FEWEST_ON_A_HEAD, len(rows) / 2) and placed[rows["value"].idxmax()]:
        traces, layout = _on_head(rows, label, marks[1], with_edge=edge)
        what = f"The head from above, nose up. Each mark is a {picked.sensor}."
    else:
        traces, layout = _bars(rows.nlargest(_MOST_BARS, "value"), label, marks[1])
        some = f"each of the {_MOST_BARS} strongest of {len(rows)} {picked.sensor}s"
        what = f"A bar for {some if len(rows) > _MOST_BARS else f'each {picked.sensor}'}."
    return Figure(
        name=name,
        title=f"{label}, {picked.hertz}",
        key=f"{label} with the speech envelope in {picked.condition}. {whose}.",
        caption=f"{what} {about}",
        traces=traces,
        layout=layout,
        table=table.dropna(subset=measure),
    )


def _on_head(
    rows: pd.DataFrame, label: str, mark: str, *, with_edge: bool
) -> tuple[list[Plotly], Plotly]:
    places, values = rows[["x", "y"]].to_numpy(), rows["value"].to_numpy()
    marked = rows["marked"].to_numpy()
    traces, layout = topography(rows["site"].tolist(), places, values, label, marked, mark)
    start_at_zero(layout)
    if with_edge and (on_edge := rows["edge"].to_numpy() == 1).any():
        x, y = places[on_edge].T.round(3)
        square = {"symbol": "square-open", "size": 8, "color": INK(), "line": {"width": 1.2}}
        look = {"type": "scatter", "mode": "markers", "marker": square, "hoverinfo": "skip"}
        traces.append(look | {"x": x, "y": y, "name": "Edge"})
    return traces, layout


def _bars(rows: pd.DataFrame, label: str, mark: str) -> tuple[list[Plotly], Plotly]:
    rows = rows.assign(place=np.arange(len(rows)))
    traces = [
        {"type": "bar", "x": own["place"].to_numpy(), "y": own["value"].to_numpy().round(4)}
        | {"width": 0.7, "marker": {"color": BLUE() if marked else MUTED(0.45)}}
        | {"name": mark, "showlegend": bool(marked), "hoverinfo": "y"}
        for marked, own in rows.groupby("marked")
    ]
    names = [plots.literal(name, 20) for name in rows["site"]]
    room = max(0, 4 - len(rows)) / 2 + 0.6
    across = {"tickvals": rows["place"].tolist(), "ticktext": names}
    return traces, plots.frame(340) | {
        "xaxis": across | {"range": [-room, len(rows) - 1 + room]},
        "yaxis": {"title": {"text": label}, "rangemode": "tozero"},
    }
