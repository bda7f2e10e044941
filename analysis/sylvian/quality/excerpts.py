"""Parts of a store as plain values, for a page or a script. What is missing is None."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sylvian.errors import InputError
from sylvian.quality.store import Store

MAX_POINTS = 10_000
MAX_VALUES = 1_000_000


def traces_excerpt(
    store: Store, names: list[str], start: float, stop: float | None, points: int
) -> dict[str, Any]:
    """The least and greatest value in at most `points` bins that cover `start` to `stop`."""
    report = store.report
    duration = report.summary.duration
    stop = duration if stop is None else min(stop, duration)
    if not 0 <= start < stop:
        raise InputError(f"start must be before stop, and from 0 to {duration:.10g} s.")
    picks = store.picks(names) or [*range(len(report.channels))]
    if not 2 <= points <= MAX_POINTS or points * len(picks) > MAX_VALUES:
        raise InputError(
            f"Ask for 2 to {MAX_POINTS:,} points, and at most {MAX_VALUES:,} over all channels."
        )
    first = min(math.floor(round(start * report.sfreq, 6)), report.n_samples - 1)
    end = max(math.ceil(round(stop * report.sfreq, 6)), first + 1)
    size = report.pyramid.sizes[0]
    while len(bins := range(first // size, -(-end // size))) > points:
        size *= 2
    rows = zip(picks, *store.bins(picks, size, bins), strict=True)
    channels = [(report.channels[pick], low, high) for pick, low, high in rows]
    return {
        "start": bins.start * size / report.sfreq,
        "step": size / report.sfreq,
        "channels": [
            {
                "name": c.name,
                "unit": c.unit,
                "min": _listed(low * c.factor),
                "max": _listed(high * c.factor),
            }
            for c, low, high in channels
        ],
    }


def spectrum_excerpt(
    store: Store, key: str | None, name: str | None, bad: list[str]
) -> dict[str, Any]:
    """The median and the middle 90% of a type's good channels, and the channel `name` alone."""
    group, channels = store.group(key), store.report.channels
    own = range(group.first, group.first + group.count)
    # Auxiliary channels have no common unit, so they are only ever shown alone.
    pooled = [pick for pick in own if group.key != "other" and channels[pick].name not in bad]
    alone = store.picks([name]) if name else [] if pooled else [group.first]
    if alone and alone[0] not in own:
        raise InputError(f"The channel '{name}' is not of type {group.key}.")
    shown = channels[(alone or pooled)[0]]
    spectrum = store.spectrum()
    power = spectrum.power[pooled, 1:] * shown.factor**2
    power = power[(power > 0).any(axis=1)]
    low, median, high = (
        np.percentile(power, [5, 50, 95], axis=0) if len(power) else np.empty((3, 0))
    )
    return {
        "type": group.key,
        "unit": power_unit(shown.unit),
        "frequencies": _listed(spectrum.frequencies[1:]),
        "n_channels": len(power),
        "median": _listed(median),
        "low": _listed(low),
        "high": _listed(high),
        "channel": shown.name if alone else None,
        "power": _listed(spectrum.power[alone[0], 1:] * shown.factor**2) if alone else [],
    }


def power_unit(unit: str) -> str:
    return f"({unit})²/Hz" if "/" in unit else f"{unit or 'units'}²/Hz"


def _listed(values: NDArray[np.float64]) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.tolist()]
