"""How many subjects show the connection, and what share of the population would."""

import pandas as pd

from sylvian.errors import counted
from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Block, Figure, Table, Text
from sylvian_frontend.results.lateralization import courses, windowed
from sylvian_frontend.results.lateralization.data import Selection
from sylvian_frontend.results.lateralization.subject import surrogate_remedy
from sylvian_frontend.results.theme import INK, LEFT, RIGHT
from sylvian_frontend.results.wording import interval, number, seconds

_SIDES = {"left": LEFT, "right": RIGHT}


def blocks(selection: Selection) -> list[Block]:
    if "prevalence_over_time" not in selection.data.tables:
        return [
            Text(f"Prevalence needs the surrogate test. {surrogate_remedy(selection)}", "absent")
        ]
    course = selection.rows("prevalence_over_time")
    return [
        _counts(selection, course),
        difference(selection),
        *(_prevalence(selection, course, side) for side in _SIDES),
        _by_window(selection),
    ]


def hpdi(selection: Selection) -> str:
    return f"{selection.data.summary['hpdi_mass']:.0%} HPDI"


def _key(selection: Selection) -> str:
    return f"Posterior mode and {hpdi(selection)} (band), n = {counted(selection.n, 'subject')}."


def difference(selection: Selection) -> Figure:
    course = selection.rows("prevalence_over_time")
    times, low, high = course["time"], course["hpdi_low"], course["hpdi_high"]
    layout = courses.time_axes(selection, "Right − left (proportion)", reference=0)
    layout["yaxis"]["range"] = plots.centred_range(low, high, course["difference"])
    courses.name_sides(layout)
    return Figure(
        name="prevalence-difference",
        title="Prevalence difference",
        key=_key(selection),
        caption="Both hemispheres are measured in the same subjects, and the highest posterior "
        "density interval (HPDI) allows for that. It holds for each time point alone.",
        traces=[
            *plots.band(times, low, high, INK),
            plots.line(times, course["difference"], "Right − left", INK),
        ],
        layout=layout,
        table=course,
        uses_windows=True,
    )


def _counts(selection: Selection, course: pd.DataFrame) -> Figure:
    """Left counts downwards and right upwards, so that neither hides the other."""
    n = selection.n
    ticks = sorted({-n, -(n // 2), 0, n // 2, n})
    layout = courses.time_axes(selection, "Validated subjects (count)", reference=0)
    layout["yaxis"] |= {
        "range": [-1.05 * n, 1.05 * n],
        "tickvals": ticks,
        "ticktext": [str(abs(tick)) for tick in ticks],
    }
    traces = []
    for sign, (side, colour) in zip((-1, 1), _SIDES.items(), strict=True):
        counts = course[f"validated_{side}"].to_numpy()
        traces.append(
            plots.line(course["time"], sign * counts, side.title(), colour, shape="hvh", width=1.5)
            | {"fill": "tozeroy", "fillcolor": colour(0.25)}
            | {"text": counts.astype(str), "hovertemplate": "%{text}"}
        )
    return Figure(
        name="validated-subjects",
        title="Validated subjects",
        key=f"Those of n = {n} who pass the surrogate test at FDR {selection.data.alpha:g}.",
        caption=f"Null hypothesis: {selection.data.summary['surrogates']['null_hypothesis']}",
        traces=traces,
        layout=layout,
        table=course,
        uses_windows=True,
    )


def _prevalence(selection: Selection, course: pd.DataFrame, side: str) -> Figure:
    times, colour = course["time"], _SIDES[side]
    layout = courses.time_axes(selection, "Prevalence (proportion)") | {"height": 280}
    layout["yaxis"]["range"] = [-0.03, 1.05]
    return Figure(
        name=f"prevalence-{side}",
        title=f"Prevalence, {side} hemisphere",
        key=_key(selection),
        caption="The share of the population who would pass, allowing for false positives.",
        traces=[
            *plots.band(times, course[f"{side}_low"], course[f"{side}_high"], colour),
            plots.line(times, course[side], side.title(), colour),
        ],
        layout=layout,
        table=course,
        uses_windows=True,
    )


def _by_window(selection: Selection) -> Table:
    rows = windowed.prevalence(selection)
    windows = selection.state.windows
    shown = {
        "Window": [f"{name} ({seconds(*windows[name])})" for name in rows["window"]],
        "Validated left": [number(count, 1) for count in rows["validated_left"]],
        "Validated right": [number(count, 1) for count in rows["validated_right"]],
        "Prevalence left": [number(share, 2) for share in rows["left"]],
        "Prevalence right": [number(share, 2) for share in rows["right"]],
        "Right − left": [number(share, 2, signed=True) for share in rows["difference"]],
        hpdi(selection): [interval(row.hpdi_low, row.hpdi_high, 2) for row in rows.itertuples()],
    }
    return Table(
        name="prevalence-by-window",
        title="Prevalence in each window",
        caption=f"n = {counted(selection.n, 'subject')}. Every value, the interval's ends too, is "
        "a mean over the window's time points. Right − left has its own posterior, which a small "
        "sample draws towards zero, so it is not the difference of the two prevalences.",
        shown=pd.DataFrame(shown),
        table=rows,
        uses_windows=True,
    )
