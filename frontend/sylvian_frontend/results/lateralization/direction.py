"""Which region leads: the directed phase lag index and the phase slope index."""

from sylvian_frontend.results import plots
from sylvian_frontend.results.blocks import Block, Figure, Text
from sylvian_frontend.results.lateralization import courses
from sylvian_frontend.results.lateralization.data import Selection
from sylvian_frontend.results.theme import MUTED


def blocks(selection: Selection) -> list[Block]:
    figures: list[Block] = []
    if selection.has("dpli"):
        caveat = (
            "That reading rests on a convention: inverting either signal turns dPLI into 1 − dPLI."
        )
        if selection.data.summary["space"] == "source":
            caveat += (
                " The sign depends on where a source lies, and can differ between hemispheres."
            )
        figures.append(_lead(selection, "dpli", "Directed phase lag index", "dPLI", 0.5, caveat))
    if selection.has("psi"):
        caveat = "Unlike dPLI, it does not depend on the sign of either signal."
        figures.append(_lead(selection, "psi", "Phase slope index", "Phase slope index", 0, caveat))
    if len(figures) == 2:
        return figures
    if selection.data.summary["space"] != "table":
        return [*figures, Text("The phase slope index needs a band at least 1 Hz wide.", "absent")]
    columns = " or ".join(name for name in ("dpli", "psi") if not selection.has(name))
    remedy = "Add them, or run on recordings."
    return [*figures, Text(f"The table has no {columns} values. {remedy}", "absent")]


def _lead(
    selection: Selection, measure: str, title: str, axis: str, neutral: float, caveat: str
) -> Figure:
    traces, table = courses.hemisphere_means(selection, measure)
    layout = courses.time_axes(selection, f"{axis} (unitless)", reference=neutral)
    layout["yaxis"]["range"] = courses.mean_range(table, centre=neutral)
    first, second = selection.data.ends(selection.connection)
    # A table names its connections, but need not say which two regions they join.
    if selection.data.summary["space"] == "table" and selection.connection.count("-") != 1:
        first, second = "the first region", "the second region"
    plots.name_directions(
        layout, (f"{plots.literal(second)} leads", MUTED), (f"{plots.literal(first)} leads", MUTED)
    )
    clusters = courses.mark_clusters(layout, selection, measure, "the hemispheres differ")
    return Figure(
        name=measure,
        title=title,
        key=courses.mean_key(selection),
        caption=f"Above {neutral:g}, {first} leads {second}. {caveat} {clusters}",
        traces=traces,
        layout=layout,
        table=courses.with_clusters(table, selection, measure),
        uses_windows=True,
    )
