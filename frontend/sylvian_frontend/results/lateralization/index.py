"""The main result: the lateralization index over time, and what it is made from."""

from sylvian_frontend.results.blocks import Block, Figure, Text
from sylvian_frontend.results.lateralization import courses, paired
from sylvian_frontend.results.lateralization.data import MEASURES, Selection
from sylvian_frontend.results.theme import INK


def blocks(selection: Selection) -> list[Block]:
    figures: list[Block] = [_index(selection)]
    absent: list[Block] = []
    if selection.has("li_plain"):
        figures.append(_plain_index(selection))
    else:
        absent.append(
            Text(
                "The debiased wPLI can be negative, so it has no plain index. To see one, run "
                "again with the measure set to wpli.",
                "absent",
            )
        )
    return [*figures, *absent, by_hemisphere(selection), *paired.blocks(selection)]


def _index(selection: Selection) -> Figure:
    course = selection.rows("time_tests", effect="li")
    layout = courses.time_axes(selection, courses.LI_AXIS, reference=0) | {"height": 360}
    layout["yaxis"]["range"] = courses.mean_range(course)
    courses.name_sides(layout)
    clusters = courses.mark_clusters(layout, selection, "li", "the index differs from zero")
    return Figure(
        name="lateralization-index",
        title="Lateralization index",
        key=courses.mean_key(selection),
        caption=f"The index is (right − left) / (right + left), after each hemisphere "
        "is normalized to its own mean: it shows changes of balance, not which side is stronger. "
        f"{clusters}",
        traces=courses.mean_traces(course, "Mean index", INK),
        layout=layout,
        table=courses.with_clusters(course, selection, "li"),
        width="wide",
        uses_windows=True,
        draggable_windows=True,
    )


def _plain_index(selection: Selection) -> Figure:
    course = selection.group_mean("li_plain")
    layout = courses.time_axes(selection, "Plain index (unitless)", reference=0) | {"height": 360}
    layout["yaxis"]["range"] = courses.mean_range(course)
    courses.name_sides(layout)
    return Figure(
        name="plain-index",
        title="Without normalization",
        key=courses.mean_key(selection),
        caption="Normalizing forces the index to average near zero over the span. This one keeps "
        "any lasting asymmetry.",
        traces=courses.mean_traces(course, "Mean plain index", INK),
        layout=layout,
        table=course,
        width="narrow",
        uses_windows=True,
    )


def by_hemisphere(selection: Selection) -> Figure:
    measure = selection.data.measure
    traces, table = courses.hemisphere_means(selection, measure)
    layout = courses.time_axes(selection, f"{MEASURES[measure]} (unitless)") | {"height": 360}
    caption = "The weighted phase lag index, before normalization."
    if measure == "wpli":  # the debiased one has no cluster test of its own
        caption += " " + courses.mark_clusters(layout, selection, "wpli", "the hemispheres differ")
        table = courses.with_clusters(table, selection, "wpli")
    return Figure(
        name="hemispheres",
        title=f"{MEASURES[measure]} in each hemisphere",
        key=courses.mean_key(selection),
        caption=caption,
        traces=traces,
        layout=layout,
        table=table,
        width="wide",
        uses_windows=True,
    )
