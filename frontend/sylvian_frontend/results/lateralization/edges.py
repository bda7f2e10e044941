"""The parcel-to-parcel edges within the picked connection."""

from collections.abc import Mapping
from dataclasses import replace

from sylvian_frontend.results.blocks import Block, Figure, Text
from sylvian_frontend.results.lateralization import circle, cortex, courses, prevalence, windowed
from sylvian_frontend.results.lateralization.data import MEASURES, Data, Selection
from sylvian_frontend.results.lateralization.subject import surrogate_remedy


def strongest_first(data: Data, picks: Mapping[str, str]) -> list[str]:
    """The picked connection's edges. Moving a window never changes which is first."""
    names = data.edges(picks["connection"])
    if not names:
        return []
    labels = {"condition": picks["condition"], "band": picks["band"]}
    if "prevalence" in data.tables:
        rows = data.rows("prevalence", parent=picks["connection"], **labels)
        strength = rows["difference"].abs().groupby(rows["connection"]).max()
    else:
        values = data.dataset[data.measure].sel(labels).sel(connection=names)
        strength = values.mean(["subject", "hemisphere", "time"]).to_series()
    strongest = strength.reindex(names).fillna(-1).idxmax()
    return sorted(names, key=lambda name: name != strongest)


def overview(selection: Selection) -> list[Block]:
    data = selection.data
    if not data.edges(selection.connection):
        start = "run on recordings" if data.summary["space"] == "table" else "run again"
        return [Text(f"To see each pair of parcels, {start} with fine edges on.", "absent")]
    if "prevalence" not in data.tables:
        remedy = surrogate_remedy(selection)
        return [
            Text(
                f"Fine edges are compared by prevalence, which needs surrogates. {remedy}", "absent"
            )
        ]

    edges = windowed.edge_prevalence(selection)
    ends = data.dataset["connection"].sel(connection=edges["connection"].tolist())
    edges = edges.assign(first=ends["first"].to_numpy(), second=ends["second"].to_numpy())
    # One scale for the whole result, or a condition with no effect would look as strong as any.
    stored = data.rows("prevalence", scale="fine")
    largest = max(edges["difference"].abs().max(), stored["difference"].abs().max(), 0.05)
    by_window = {name: edges[edges["window"] == name] for name in selection.state.windows}
    found = _leakage(data)
    found += [circle.figure(selection, *item, largest) for item in by_window.items()]
    if data.cortex is None:
        return [*found, Text("To see them on the cortex, run on MEG in source space.", "absent")]
    return [*found, *(cortex.figure(selection, *item, largest) for item in by_window.items())]


def one_edge(selection: Selection) -> list[Block]:
    name = selection.state.picks.get("edge")
    if name is None:
        return [Text("This connection has no fine edges.", "absent")]
    edge = selection.at(connection=name)
    measure = selection.data.measure
    traces, table = courses.hemisphere_means(edge, measure)
    found: list[Block] = [
        *_how_picked(selection),
        *_leakage(selection.data),
        Figure(
            name=f"edge-{name}",
            title=f"{MEASURES[measure]} of {name}",
            key=courses.mean_key(edge),
            caption="",
            traces=traces,
            layout=courses.time_axes(edge, f"{MEASURES[measure]} (unitless)"),
            table=table,
            uses_windows=True,
        ),
    ]
    if "prevalence_over_time" in selection.data.tables:
        title = f"Prevalence difference of {name}"
        figure = prevalence.difference(edge)
        found.append(replace(figure, name=f"edge-{name}-prevalence", title=title, caption=""))
    return found


def _leakage(data: Data) -> list[Block]:
    if data.summary["space"] != "source":
        return []
    caveat = (
        "Neighbouring parcels share signal in source space, so edges are not separate findings: "
        "one coupling shows in many. Read the pattern, not the single edge or the count."
    )
    return [Text(caveat, "warning")]


def _how_picked(selection: Selection) -> list[Block]:
    data, picks = selection.data, selection.state.picks
    if picks["edge"] != strongest_first(data, picks)[0]:
        return []
    criterion = (
        "the largest prevalence difference, either way, in one of the recipe’s windows"
        if "prevalence" in data.tables
        else f"the highest mean {MEASURES[data.measure]}"
    )
    text = (
        f"This edge was picked as the strongest: it has {criterion}. "
        "An edge that is picked from the data overstates its effect."
    )
    return [Text(text, "note")]
