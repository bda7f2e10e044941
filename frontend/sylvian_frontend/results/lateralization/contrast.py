"""The picked condition against each of the others."""

import pandas as pd

from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Block, Figure, Text
from sylvian_frontend.results.lateralization import courses, paired, windowed
from sylvian_frontend.results.lateralization.data import Selection
from sylvian_frontend.results.theme import INK, MUTED


def blocks(selection: Selection) -> list[Block]:
    found: list[Block] = []
    for contrast in selection.data.summary["contrasts"]:
        first, second = contrast["first"], contrast["second"]
        if selection.condition not in (first, second):
            continue
        found += [_both(selection, first, second), _difference(selection, contrast)]
        if selection.n > 1:
            table = paired.tests_table(
                selection,
                windowed.condition_tests(selection, contrast),
                name=f"condition-tests-{contrast['name']}",
                title=f"Tests of {first} − {second}",
                caption="Each row tests whether that value differs between the conditions.",
            )
            found.append(table)
    return found or [Text("To compare conditions, run again with a second one.", "absent")]


def _both(selection: Selection, first: str, second: str) -> Figure:
    one, other = (
        selection.at(condition=name).rows("time_tests", effect="li") for name in (first, second)
    )
    layout = courses.time_axes(selection, courses.LI_AXIS, reference=0)
    layout["yaxis"]["range"] = courses.mean_range(one, other)
    courses.name_sides(layout)
    return Figure(
        name=f"conditions-{first}-{second}",
        title=f"Index in {first} and {second}",
        key=courses.mean_key(selection),
        caption="",
        traces=[
            *courses.mean_traces(one, plots.literal(first), INK),
            *courses.mean_traces(other, plots.literal(second), MUTED, dash="6px,3px"),
        ],
        layout=layout,
        table=pd.concat([one, other]),
        uses_windows=True,
    )


def _difference(selection: Selection, contrast: dict[str, str]) -> Figure:
    compared = selection.at(condition=contrast["name"])
    course = compared.rows("time_tests", effect="li-contrast")
    layout = courses.time_axes(selection, "Difference in index (unitless)", reference=0)
    layout["yaxis"]["range"] = courses.mean_range(course)
    first = plots.literal(contrast["first"])
    plots.name_directions(
        layout, (f"{first} further left", MUTED), (f"{first} further right", MUTED)
    )
    clusters = courses.mark_clusters(layout, compared, "li-contrast", "the conditions differ")
    return Figure(
        name=f"contrast-{contrast['name']}",
        title=f"Difference, {contrast['first']} − {contrast['second']}",
        key=courses.mean_key(selection),
        caption=f"The difference is taken within each subject. {clusters}",
        traces=courses.mean_traces(course, "Mean difference", INK),
        layout=layout,
        table=courses.with_clusters(course, compared, "li-contrast"),
        uses_windows=True,
    )
