"""One subject, against the band that their own surrogates span."""

import numpy as np
import pandas as pd

from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Block, Figure, Text
from sylvian_frontend.results.lateralization import courses
from sylvian_frontend.results.lateralization.data import MEASURES, Selection
from sylvian_frontend.results.theme import HEMISPHERES, INK, MUTED

_COLUMNS = ("wpli", "surrogate_median", "surrogate_95", "p_surrogate", "validated")


def blocks(selection: Selection) -> list[Block]:
    subject = selection.state.picks["subject"]
    if selection.has("p_surrogate"):
        return [_against_surrogates(selection, subject, side) for side in HEMISPHERES]
    return [
        _hemispheres(selection, subject),
        _index(selection, subject),
        Text(f"There is no surrogate band. {surrogate_remedy(selection)}", "absent"),
    ]


def surrogate_remedy(selection: Selection) -> str:
    if selection.data.summary["space"] == "table":
        return "Run on recordings, or on a table with a p_surrogate column."
    return "Run again with more than 0 surrogates."


def _table(selection: Selection, subject: str, *variables: str, **labels: str) -> pd.DataFrame:
    labels = {"subject": subject} | labels
    values = selection.values.sel(labels)
    series = {name: values[name].to_numpy() for name in ("time", *variables) if name in values}
    return pd.DataFrame(selection.labels | labels | series)


def _sample(selection: Selection, subject: str) -> str:
    if not selection.has("n_trials"):
        return "n = 1 subject."
    trials = selection.values["n_trials"].sel(subject=subject).max().item()
    return f"n = {trials:g} trials."


def _against_surrogates(selection: Selection, subject: str, side: str) -> Figure:
    name, colour = HEMISPHERES[side]
    table = _table(selection, subject, *_COLUMNS, hemisphere=side)
    times = table["time"]
    traces = [plots.line(times, table["wpli"], name, colour)]
    key = _sample(selection, subject)
    if {"surrogate_median", "surrogate_95"} <= set(table):
        low, high = table["surrogate_median"], table["surrogate_95"]
        traces = [*plots.band(times, low, high, MUTED, "Surrogates"), *traces]
        draws = selection.data.summary["surrogates"]["draws"]
        null = f"{draws:,} surrogate draws" if draws else "the surrogates"
        key += f" Band: median to 95th percentile of {null}."
    passed = table[table["validated"] == 1]
    level = f"FDR {selection.data.alpha:g}"
    if len(passed):
        traces.append(
            plots.line(passed["time"], passed["wpli"], "Validated", colour)
            | {"mode": "markers", "marker": {"size": 6, "color": colour()}, "hoverinfo": "skip"}
        )
    layout = courses.time_axes(selection, "wPLI (unitless)")
    # Both hemispheres get the same axis.
    drawn = [name for name in ("wpli", "surrogate_95") if selection.data.has(name)]
    highest = np.nanmax(selection.values[drawn].sel(subject=subject).to_dataarray())
    layout["yaxis"]["range"] = [0, 1.08 * highest or 1]
    return Figure(
        name=f"subject-{subject}-{side}",
        title=f"Subject {subject}, {name.lower()} hemisphere",
        key=key,
        caption=f"{len(passed)} of {len(table)} time points are validated at {level}.",
        traces=traces,
        layout=layout,
        table=table,
        uses_windows=True,
    )


def _hemispheres(selection: Selection, subject: str) -> Figure:
    measure = selection.data.measure
    tables = {side: _table(selection, subject, measure, hemisphere=side) for side in HEMISPHERES}
    return Figure(
        name=f"subject-{subject}",
        title=f"Subject {subject}, each hemisphere",
        key=_sample(selection, subject),
        caption="The weighted phase lag index, before normalization.",
        traces=[
            plots.line(table["time"], table[measure], *HEMISPHERES[side])
            for side, table in tables.items()
        ],
        layout=courses.time_axes(selection, f"{MEASURES[measure]} (unitless)"),
        table=pd.concat(tables.values()),
        uses_windows=True,
    )


def _index(selection: Selection, subject: str) -> Figure:
    table = _table(selection, subject, "li")
    layout = courses.time_axes(selection, courses.LI_AXIS, reference=0)
    layout["yaxis"]["range"] = plots.centred_range(table["li"])
    courses.name_sides(layout)
    return Figure(
        name=f"subject-{subject}-index",
        title=f"Subject {subject}, lateralization index",
        key=_sample(selection, subject),
        caption="",
        traces=[plots.line(table["time"], table["li"], "Index", INK)],
        layout=layout,
        table=table,
        uses_windows=True,
    )
