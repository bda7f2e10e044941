"""One subject's components, each with its map, its label and its spectrum."""

import numpy as np
import pandas as pd

from sylvian.errors import counted
from sylvian.quality.layout import flatten_cap
from sylvian_frontend.results import plots, scalp
from sylvian_frontend.results.blocks import Figure, Plotly
from sylvian_frontend.results.component_coherence.clusters import heads
from sylvian_frontend.results.component_coherence.decomposition.tables import label
from sylvian_frontend.results.stored import Stored
from sylvian_frontend.results.theme import BLUE, GRID, INK, MUTED

_COLUMNS, _PIXELS = 4, 18
_MOST, _IN_ALL = 32, 200  # for a subject, and for a report, which embeds every subject's
_ACROSS, _DOWN = 6.2, 3.5  # from one component to the next, in head radii
_LEFT, _BOTTOM, _WIDTH, _HEIGHT = 1.55, -0.8, 2.8, 1.75  # of a spectrum, from its head's middle
_DECIBELS, _TICKS = 30, (10, 20, 30)


def figure(data: Stored, own: pd.DataFrame, n_subjects: int) -> Figure:
    subject = own["subject"].iloc[0]
    most = min(_MOST, _COLUMNS * max(2, round(_IN_ALL / n_subjects / _COLUMNS)))
    rows = own.nlargest(most, "variance_share").sort_values("component")
    arrays = data.arrays("decompositions").sel(subject=subject, component=list(rows["component"]))
    places = flatten_cap(arrays["position"].to_numpy())
    on_scalp = np.isfinite(places[:, 0])
    maps = arrays["map"].to_numpy()[:, on_scalp]
    fields = heads.fields(places[on_scalp], maps - maps.mean(axis=1, keepdims=True), _PIXELS)
    cells = [(_ACROSS * (i % _COLUMNS), -_DOWN * (i // _COLUMNS)) for i in range(len(rows))]

    traces, layout = _heads(fields, cells)
    traces += _spectra(arrays["frequency"].to_numpy(), arrays["spectrum"].to_numpy(), cells)
    for (x, y), (_, row) in zip(cells, rows.iterrows(), strict=True):
        words = [f"<b>IC {row['component']}</b>", *[label(row)] * pd.notna(row["probability"])]
        text = "  ".join(words) + " · <b>artifact</b>" * bool(row["artifact"])
        place = {"x": x - 1.1, "y": y + 1.2, "xref": "x", "yref": "y"}
        note = plots.note(text, INK, 12, xanchor="left", yanchor="bottom", **place)
        layout["annotations"].append(note)
    n_trials = data.table("decompositions").set_index("subject").loc[subject, "trials"]
    caption = (
        "Labels are ICLabel's class and its probability. Heads are seen from above, nose up, in "
        "the average reference. A map's sign is arbitrary."
    )
    if len(rows) < len(own):
        caption += f" The {len(rows)} with the most scalp variance are drawn, of {len(own)}."
    spectra = arrays["spectrum"].round(1).to_pandas().rename(columns="{:g} Hz (dB)".format)
    weights = arrays["map"].dropna("channel").to_pandas().map(lambda value: float(f"{value:.3g}"))
    table = pd.concat([weights.add_suffix(" (µV)"), spectra], axis=1).reset_index()
    table.insert(0, "subject", subject)
    return Figure(
        f"component-gallery-{subject}",
        f"Subject {subject}, maps and spectra",
        f"Independent components (IC) of {counted(int(n_trials), 'trial')}. Each map is divided by "
        f"its largest weight, and each spectrum spans the {_DECIBELS} dB below its peak.",
        caption,
        traces,
        layout,
        table,
        width="full",
    )


def _heads(fields: np.ndarray, cells: list[tuple[float, float]]) -> tuple[list[Plotly], Plotly]:
    n_rows = -(-len(cells) // _COLUMNS)
    across, up = [-1.4, _ACROSS * _COLUMNS - 1.4], [1.9 - n_rows * _DOWN, 1.9]
    layout = scalp.sheet(8 + 140 * n_rows, across, up)
    layout["shapes"] = [shape for cell in cells for shape in scalp.head(*cell)]
    placed = zip(fields.round(2), cells, strict=True)
    return [scalp.picture(field, *cell) for field, cell in placed], layout


def _spectra(
    frequencies: np.ndarray, spectra: np.ndarray, cells: list[tuple[float, float]]
) -> list[Plotly]:
    """One trace for all curves, one for all axes, and one for all their numbers."""
    corners = np.array(cells) + np.array([_LEFT, _BOTTOM])
    heights = (1 + (spectra - spectra.max(axis=1, keepdims=True)) / _DECIBELS).clip(0)
    ticks = np.array(_TICKS) / _TICKS[-1]

    def lines(across: np.ndarray, up: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x, y = corners[:, :1] + _WIDTH * across, corners[:, 1:] + _HEIGHT * up
        gap = np.full((len(cells), 1), np.nan)
        return np.hstack([x, gap]).ravel().round(2), np.hstack([y, gap]).ravel().round(2)

    grid = np.outer(ticks, [1, 1, np.nan]).ravel(), np.tile([0, 1, np.nan], len(ticks))
    axes = np.array([0, 0, 1]), np.array([1, 0, 0])
    numbers = plots.line(*lines(ticks, np.full(len(ticks), -0.05)), "", MUTED) | {
        "mode": "text",
        "text": [*map(str, _TICKS[:-1]), f"{_TICKS[-1]} Hz", ""] * len(cells),
        "textposition": "bottom center",
        "textfont": {"size": 10, "color": MUTED()},
    }
    traces = [
        plots.line(*lines(*grid), "", GRID, width=1),
        plots.line(*lines(*axes), "", MUTED, width=1),
        plots.line(*lines(frequencies / _TICKS[-1], heights), "", BLUE, width=1.5),
        numbers,
    ]
    return [trace | {"hoverinfo": "skip"} for trace in traces]
