"""Each subject's index in each window, and the tests of those values."""

from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from sylvian.errors import counted
from sylvian_frontend.results import plots, wording
from sylvian_frontend.results.blocks import Block, Figure, Plotly, Table, Text
from sylvian_frontend.results.lateralization import courses, windowed
from sylvian_frontend.results.lateralization.data import Selection
from sylvian_frontend.results.theme import INK, MUTED, SURFACE, category_colour
from sylvian_frontend.results.wording import interval, number, p_value

_BRACKETS = "Brackets give the paired, two-sided test."


def blocks(selection: Selection) -> list[Block]:
    tests = windowed.window_tests(selection)
    found: list[Block] = [
        (_group_means if selection.data.group_only else _points)(selection, tests)
    ]
    if selection.n == 1:
        return [*found, Text("Tests across subjects need two subjects or more.", "absent")]
    found.append(
        tests_table(
            selection,
            tests,
            name="window-tests",
            title="Tests of the index",
            caption="Each window is tested against zero, and each difference is paired.",
        )
    )
    if len(selection.state.windows) == 1:
        found.append(Text("To test for a switch, run again with a second window.", "absent"))
    return found


def tests_table(
    selection: Selection, tests: pd.DataFrame, *, name: str, title: str, caption: str
) -> Table:
    windows = selection.state.windows
    titles = {
        f"{first}-{second}": f"{first} − {second}" for first, second in combinations(windows, 2)
    }
    titles |= {window: f"{window} ({wording.seconds(*times)})" for window, times in windows.items()}
    shown = {
        "Test": tests["test"].map(titles),
        "Mean": [number(mean, signed=True) for mean in tests["mean"]],
        "95% CI": list(map(interval, tests["ci_low"], tests["ci_high"])),
        f"t({selection.n - 1})": [number(t, 2) for t in tests["t"]],
        "p, two-sided": tests["p_two_sided"].map(p_value),
    }
    if _filled(tests, "p_one_sided"):
        shown["p, one-sided"] = tests["p_one_sided"].map(p_value)
    shown["Cohen’s d [95% CI]"] = [
        f"{number(row.cohens_d, 2)} {interval(row.d_low, row.d_high, 2)}"
        for row in tests.itertuples()
    ]
    if _filled(tests, "plain_mean"):
        shown["Plain mean"] = [number(mean, signed=True) for mean in tests["plain_mean"]]
        shown["Plain t"] = [number(t, 2) for t in tests["plain_t"]]
        shown["Plain p"] = tests["plain_p_two_sided"].map(p_value)
        caption += " Plain columns use the index without normalization."
    caption += " The p-values are not corrected for the number of tests."
    if selection.state.exploratory:
        caption += " These windows were chosen after seeing the data, so they confirm nothing."
    return Table(
        name=name,
        title=title,
        caption=f"t-tests across n = {counted(selection.n, 'subject')}. {caption}",
        shown=pd.DataFrame(shown),
        table=tests,
        uses_windows=True,
    )


def _filled(table: pd.DataFrame, column: str) -> bool:
    return column in table and bool(table[column].notna().any())


def _points(selection: Selection, tests: pd.DataFrame) -> Figure:
    rows = windowed.subject_windows(selection)
    subjects, windows = selection.data.summary["subjects"], list(selection.state.windows)
    values = rows.pivot(index="subject", columns="window", values="li").loc[subjects, windows]
    # Each subject keeps one small offset, so that points can be told apart and clicked.
    offsets = ((np.arange(selection.n) * 0.618 + 0.5) % 1 - 0.5) * 0.24
    places = np.arange(len(windows)) + offsets[:, None]
    by_test = tests.set_index("test")

    gaps = np.full((selection.n, 1), np.nan)
    joins = plots.line(np.c_[places, gaps].ravel(), np.c_[values, gaps].ravel(), "", MUTED)
    traces = [
        joins | {"line": {"color": MUTED(0.3), "width": 0.8}, "hoverinfo": "skip"},
        *(
            _subject_points(places[:, index], values[window], index)
            for index, window in enumerate(windows)
        ),
    ]
    key = f"Points are subjects, n = {selection.n}."
    if selection.n > 1:
        traces.append(_means(by_test.loc[windows]))
        key += " Diamonds and bars: mean and 95% CI."
    layout = _axes(selection, by_test, values)
    means = tests[tests["test"].isin(windows)].rename(columns={"test": "window"})
    group = means.set_index("window")[["mean", "ci_low", "ci_high"]].add_prefix("group_")
    return Figure(
        name="windows",
        title="Index in each window",
        key=key,
        caption=_BRACKETS if layout["shapes"][1:] else "",
        traces=traces,
        layout=layout,
        table=rows.join(group, on="window"),
        width="narrow",
        uses_windows=True,
        picks="subject",
    )


def _group_means(selection: Selection, tests: pd.DataFrame) -> Figure:
    """For readers who may not see subjects, who would also show in the range of the axis."""
    by_test = tests.set_index("test")
    means = by_test.loc[list(selection.state.windows)]
    layout = _axes(selection, by_test, means[["mean"]])
    return Figure(
        name="windows",
        title="Index in each window",
        key=f"Mean and 95% CI, n = {counted(selection.n, 'subject')}.",
        caption=_BRACKETS if layout["shapes"][1:] else "",
        traces=[_means(means) | {"x": np.arange(len(means))}],
        layout=layout,
        table=tests,
        width="narrow",
        uses_windows=True,
    )


def _axes(selection: Selection, by_test: pd.DataFrame, values: pd.DataFrame) -> Plotly:
    windows = list(selection.state.windows)
    reach = plots.centred_range(values, by_test.loc[windows, ["ci_low", "ci_high"]], room=1.15)
    layout = plots.frame(360) | {
        "showlegend": False,
        "hovermode": "closest",
        "xaxis": {
            "range": [-0.7, len(windows) - 0.3],
            "tickvals": list(range(len(windows))),
            "ticktext": [
                f"{plots.literal(window, 16)}<br>{wording.seconds(*times)}"
                for window, times in selection.state.windows.items()
            ],
        },
        "yaxis": {"title": {"text": courses.LI_AXIS}, "range": reach},
        "shapes": [plots.level(0)],
    }
    courses.name_sides(layout)
    for index, (first, second) in enumerate(pairwise(windows)):
        _bracket(layout, index, by_test.loc[f"{first}-{second}"], in_full=len(windows) == 2)
    return layout


def _subject_points(places: np.ndarray, values: pd.Series, window: int) -> Plotly:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": places,
        "y": values.to_numpy(),
        "customdata": values.index.tolist(),
        "text": [plots.literal(subject) for subject in values.index],
        "hovertemplate": "Subject %{text}: %{y:+.3f}<extra></extra>",
        "marker": {
            "size": 7,
            "color": category_colour(window)(0.8),
            "line": {"color": SURFACE(), "width": 0.8},
        },
    }


def _means(tests: pd.DataFrame) -> Plotly:
    places = np.arange(len(tests)) + 0.3
    if len(tests) > 1:
        places[0] = -0.3
    return {
        "type": "scatter",
        "mode": "markers",
        "x": places,
        "y": tests["mean"].to_numpy(),
        "error_y": {
            "array": (tests["ci_high"] - tests["mean"]).to_numpy(),
            "arrayminus": (tests["mean"] - tests["ci_low"]).to_numpy(),
            "color": INK(),
            "thickness": 1.6,
            "width": 4,
        },
        "hovertemplate": "Mean: %{y:+.3f}<extra></extra>",
        "marker": {"symbol": "diamond", "size": 9, "color": INK()},
    }


def _bracket(layout: Plotly, index: int, test: pd.Series, *, in_full: bool) -> None:
    if np.isnan(test["t"]):
        return
    left, right = index + 0.03, index + 0.97
    layout["shapes"].append(
        {"type": "path", "path": f"M{left},0.98V1H{right}V0.98", "yref": "paper"}
        | {"line": {"color": INK(), "width": 1}}
    )
    text = wording.p_statement(test["p_two_sided"])
    if in_full:
        text = f"t({test['df']:g}) = {number(test['t'], 2)}, {text}"
    layout["annotations"].append(
        plots.note(plots.literal(text), INK, x=index + 0.5, xref="x", y=1, yanchor="bottom")
    )
