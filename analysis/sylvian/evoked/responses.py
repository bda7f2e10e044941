"""One subject's averages, and the arithmetic of their magnitude."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian.array_records import load_record, save_record

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Responses:
    """The averages of the good channels of one kind."""

    values: Floats  # (conditions, channels, times), in SI units
    times: Floats
    channels: list[str]
    places: Floats  # (channels, 2): on a map of the head within the unit circle, or NaN
    spots: list[str]  # for each channel, the first one at its position: planar pairs share theirs
    trials: list[int]  # averaged in each condition; 0 if unknown

    @classmethod
    def unplaced(
        cls, values: Floats, times: Floats, channels: list[str], trials: list[int]
    ) -> Self:
        return cls(values, times, channels, np.full((len(channels), 2), np.nan), channels, trials)

    def at(self, samples: NDArray[np.bool_]) -> Self:
        return replace(self, values=self.values[..., samples], times=self.times[samples])

    def save(self, path: Path) -> None:
        save_record(self, path)

    @classmethod
    def load(cls, path: Path) -> Self:
        return load_record(cls, path)


def without_baseline(data: Floats, baseline: NDArray[np.bool_]) -> Floats:
    """Less the mean of these samples, along the last axis."""
    return data - data[..., baseline].mean(axis=-1, keepdims=True)


def average(batches: Iterable[Floats], baseline: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The mean (channels, times) of trials that come in batches, and their noise covariance.

    Each trial loses its baseline's mean. The covariance is that of the baseline's samples about the
    mean response, so that it holds nothing evoked.
    """
    total, products, count = np.zeros(()), np.zeros(()), 0
    for batch in batches:
        trials = without_baseline(batch, baseline)
        quiet = np.hstack(list(trials[..., baseline]))
        total, products = total + trials.sum(axis=0), products + quiet @ quiet.T
        count += len(trials)
    mean = total / count
    scatter = products - count * mean[:, baseline] @ mean[:, baseline].T
    return mean, scatter / max(1, (count - 1) * (baseline.sum() - 1))


def rms(values: Floats, axis: int = -2) -> Floats:
    """The root mean square, by default over the channels of (..., channels, times)."""
    return np.sqrt(np.square(values).mean(axis=axis))


def rms_by_spot(own: Responses, samples: NDArray[np.bool_]) -> tuple[list[str], Floats]:
    """The spots, and (conditions, spots): the RMS over these samples and each spot's channels."""
    names = list(dict.fromkeys(own.spots))
    members = np.array(names)[:, None] == np.array(own.spots)
    power = np.square(own.values[..., samples]).mean(axis=-1)
    return names, np.sqrt(power @ members.T / members.sum(axis=1))


def aligned(names: Sequence[Sequence[str]], values: Sequence[Floats]) -> tuple[list[str], Floats]:
    """Stack subjects' arrays by the names of their rows, with NaN for a row that one lacks.

    Only the names that at least half of the subjects have are kept.
    """
    every = list(dict.fromkeys(name for own in names for name in own))
    index = {name: row for row, name in enumerate(every)}
    stack = np.full((len(names), len(every), *values[0].shape[1:]), np.nan)
    counts = np.zeros(len(every))
    for subject, (own, array) in enumerate(zip(names, values, strict=True)):
        rows = [index[name] for name in own]
        stack[subject, rows] = array
        counts[rows] += 1
    common = counts >= len(names) / 2
    return np.array(every)[common].tolist(), stack[:, common]


def commonest_array(subjects: Sequence[Responses]) -> list[int]:
    """The indices of the most subjects whose channels of one name are the same sensor."""
    alike = [[i for i, other in enumerate(subjects) if _same_array(own, other)] for own in subjects]
    return max(alike, key=len)


# On the unit map. Caps move by less between heads; two systems' numberings differ by far more.
_SAME_PLACE = 0.15


def _same_array(one: Responses, other: Responses) -> bool:
    shared, here, there = np.intersect1d(one.channels, other.channels, return_indices=True)
    if len(shared) < max(len(one.channels), len(other.channels)) / 2:
        return False
    apart = np.linalg.norm(one.places[here] - other.places[there], axis=1)
    return bool(np.isnan(apart).all() or np.nanmedian(apart) < _SAME_PLACE)
