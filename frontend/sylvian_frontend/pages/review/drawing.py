"""The geometry of a preview's figure. Across is in percent, so that it fits any width."""

from math import ceil, floor, log10
from typing import Any

from sylvian.engine.plan import natural_order
from sylvian.io.excerpts import Excerpt, Trace
from sylvian.io.inputs import Contents
from sylvian_platform.models import Preview, State

_TOP, _GAP, _AXIS = 22, 8, 40  # pixels
_HEIGHTS = {"data": 34, "line": 16, "trigger": 40}
_EVENTS_DRAWN = 200
_NAME_ROOM = 2.2  # percent of the width for each letter of an event's name
_COUNTS_SHOWN = 100
_LARGER = {"µV": "mV", "mV": "V", "fT": "pT", "pT": "nT", "fT/cm": "pT/cm"}


def shown_preview(preview: Preview, current: Contents | None = None) -> dict[str, Any]:
    """`current` is how the file reads now, if it reads at all."""
    if preview.state != State.DONE:
        return {"job": preview}
    excerpt = Excerpt.model_validate_json(preview.excerpt_json)
    now, tried = current.events if current else {}, excerpt.contents.events
    names = sorted(now | tried, key=natural_order)
    return {
        "job": preview,
        "contents": excerpt.contents,
        "figure": figure_of(excerpt) if excerpt.traces else None,
        "compared": current is not None,
        "counts": [(name, now.get(name, 0), tried.get(name, 0)) for name in names[:_COUNTS_SHOWN]],
        "n_more": max(len(names) - _COUNTS_SHOWN, 0),
        "totals": (sum(now.values()), sum(tried.values())),
    }


def figure_of(excerpt: Excerpt) -> dict[str, Any]:
    start, stop = excerpt.span
    length = (stop - start) or 1

    def across(time: float) -> float:
        return round((time - start) / length * 100, 3)

    lines = [trace for trace in excerpt.traces if trace.role == "line"]
    lanes, y = [], _TOP
    for trace in excerpt.traces:
        # Trigger lines share a scale, or the noise of an idle one would look like pulses.
        low, high = _range(lines if trace.role == "line" else [trace])
        own_low, own_high = _range([trace.model_copy(update={"threshold": None})])
        height = _HEIGHTS[trace.role]
        lanes.append(
            {
                "trace": trace,
                "y": y,
                "height": height,
                "middle": y + height // 2,
                "path": _path(trace, [across(time) for time in trace.times], low, high),
                "threshold": None if trace.threshold is None else _down(trace.threshold, low, high),
                "range": _range_in_words(own_low, own_high, trace),
            }
        )
        y += height + _GAP
    events, free_from = [], -1.0
    for time, name in excerpt.events[:_EVENTS_DRAWN]:
        label = name[:12] if across(time) >= free_from else ""
        free_from = across(time) + _NAME_ROOM * (len(label) + 1) if label else free_from
        events.append({"x": across(time), "name": name, "label": label, "time": f"{time:.3f}"})
    return {
        "lanes": lanes,
        "events": events,
        "ticks": [(across(time), _number(time, 8)) for time in _ticks(start, start + length)],
        "top": _TOP - 6,
        "axis": y,
        "height": y + _AXIS,
        "has_lines": bool(lines),
    }


def _range(traces: list[Trace]) -> tuple[float, float]:
    every = (value for each in traces for value in (*each.values, each.threshold))
    values = [value for value in every if value is not None] or [0]
    return min(values), max(values)


def _range_in_words(low: float, high: float, trace: Trace) -> str:
    digits = 12 if trace.role == "trigger" else 3
    if all(value is None for value in trace.values):
        return "no numbers"
    unit = trace.unit
    while max(-low, high) >= 10_000 and unit in _LARGER:
        low, high, unit = low / 1000, high / 1000, _LARGER[unit]
    if low == high:
        return f"flat at {_number(low, digits)} {unit}".strip()
    while _number(low, digits) == _number(high, digits) and digits < 7:  # a large offset
        digits += 1
    return f"{_number(low, digits)} to {_number(high, digits)} {unit}".strip()


def _number(value: float, digits: int) -> str:
    rounded = float(f"{value:.{digits}g}") + 0.0
    return f"{rounded:,.12g}".replace("-", "−")


def _down(value: float, low: float, high: float) -> float:
    return round((high - value) / (high - low) * 100, 1) if high > low else 50


def _path(trace: Trace, places: list[float], low: float, high: float) -> str:
    parts, drawing = [], False
    for x, value in zip(places, trace.values, strict=True):
        if value is not None:
            y = _down(value, low, high)
            onward = f"H{x:g}V{y:g}" if trace.role == "trigger" else f"L{x:g} {y:g}"
            parts.append(onward if drawing else f"M{x:g} {y:g}")
        drawing = value is not None
    return "".join(parts)


def _ticks(start: float, stop: float) -> list[float]:
    power = 10 ** floor(log10((stop - start) / 5))
    step = next(
        power * factor for factor in (1, 2, 5, 10) if (stop - start) / (power * factor) <= 5
    )
    return [
        index * step for index in range(ceil(start / step - 1e-9), floor(stop / step + 1e-9) + 1)
    ]
