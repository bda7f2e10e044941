"""Some seconds of one envelope, with its pauses and its words."""

import numpy as np
import pandas as pd

from sylvian_frontend.results.blocks import Figure, Plotly
from sylvian_frontend.results.plots import band, frame, literal, note
from sylvian_frontend.results.stored import Stored
from sylvian_frontend.results.theme import BLUE, INK, MUTED

_PAUSE_LEVEL = 0.1


def excerpt(data: Stored, subject: str, condition: str) -> Figure:
    own = data.arrays("speech_envelopes").sel(subject=subject, condition=condition)
    times, envelope = own["time"].values + float(own["onset"]), own["excerpt"].values
    rates = data.rows("speech_rates", subject=subject, condition=condition)
    has_zero = bool(rates["pauses"].notna().all())
    low, high = min(0.0, float(np.nanmin(envelope))), 1.05 * float(np.nanmax(envelope))
    curve = {"type": "scatter", "mode": "lines", "name": "Envelope", "y": envelope}
    curve |= {"x0": times[0], "dx": times[1] - times[0], "line": {"color": BLUE(), "width": 1.4}}
    traces: list[Plotly] = [curve]
    unit = "× its mean" if has_zero else "SD"
    layout = frame() | {
        "xaxis": {"title": {"text": "Time in the recording (s)"}, "range": [times[0], times[-1]]},
        "yaxis": {"title": {"text": f"Envelope ({unit})"}, "range": [low, high]},
    }
    if data.has_table("speech_pauses"):
        pauses = data.rows("speech_pauses", subject=subject, condition=condition)
        pauses = pauses[pauses["recording_number"] == int(own["recording_number"])]
        starts, stops = pauses["onset"], pauses["onset"] + pauses["duration"]
        edges = np.c_[starts, stops, stops][(stops > times[0]) & (starts < times[-1])].ravel()
        present = np.resize([1, 1, np.nan], len(edges))
        traces = [*band(edges, low * present, high * present, MUTED, "Pause"), *traces]
    if has_zero:
        traces.append(
            {"type": "scatter", "mode": "lines", "name": "A tenth of the mean"}
            | {"x": [times[0], times[-1]], "y": [_PAUSE_LEVEL] * 2, "hoverinfo": "skip"}
            | {"line": {"color": INK(), "width": 1, "dash": "2px,3px"}}
        )
    if data.has_table("speech_excerpt_words"):
        _add_words(layout, data.rows("speech_excerpt_words", subject=subject, condition=condition))
    caption = (
        "The speech envelope where the condition’s speech begins, drawn at 100 Hz. Pauses should "
        "lie between phrases, and any words, from the TextGrid, over the peaks."
    )
    key = f"Subject {subject}, {condition}.{' Grey: pauses.' * has_zero}"
    table = pd.DataFrame({"subject": subject, "time": times.round(3), "envelope": envelope})
    title = "Envelope, pauses and words"
    return Figure("speech-excerpt", title, key, caption, traces, layout, table, "full")


def _add_words(layout: Plotly, words: pd.DataFrame) -> None:
    """In two rows above the plot, so that short neighbours do not collide."""
    layout["margin"]["t"] += 24 * (len(words) > 0)
    for index, word in enumerate(words.fillna({"label": ""}).to_dict("records")):
        start, stop, y = word["onset"], word["onset"] + word["duration"], 1.02 + index % 2 * 0.085
        layout["shapes"].append(
            {"type": "line", "x0": start, "x1": stop, "yref": "paper", "y0": y, "y1": y}
            | {"line": {"color": MUTED(), "width": 2}}
        )
        place = {"x": (start + stop) / 2, "xref": "x", "y": y, "yanchor": "bottom"}
        layout["annotations"].append(note(literal(word["label"], 14), INK, 11, **place))
