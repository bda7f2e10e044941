"""Epochs at the movements, and as many in the rest before their trial sets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sylvian.decoding.folds import FEWEST_TO_TRAIN, kept_apart
from sylvian.pipelines.kinematic_rsa.sites import REACH, SiteSignals
from sylvian.stages.trial_sets.sets import TrialSet
from sylvian.timing import runs

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

SHORTEST_REST = 1.0  # s. The wavelets take 0.8 s of it
FEWEST_RESTS = 2  # one to train on, and one to test on
_WINDOW_SHARE = 0.75  # of a rest that a window may fill, so that it can lie at different times
_SEARCH_STEP = 0.01  # s


@dataclass(frozen=True)
class Epochs:
    """Each movement has a window of rest, from before the same trial set."""

    recordings: Indices
    trial_sets: Indices
    speech: Floats  # s, the movements' onsets
    rest: Floats  # s, the windows' times of latency 0
    window: slice  # the epoch's latencies that a window has
    # (trials, latencies): the window's time that stands for each of the epoch's. A short window is
    # repeated, in each trial from a random place, or its period would show in the maps.
    standing_for: Indices


def speech_and_rest(
    signals: SiteSignals,
    sets: Sequence[TrialSet],
    locked: pd.DataFrame,
    every: pd.DataFrame,
    times: Floats,
    seed: int,
) -> Epochs | None:
    """At the `locked` movements, with rest that is clear of `every` movement.

    None if too few trial sets have both. No wavelet of one trial set's epochs shares a sample
    with a wavelet of another's at the same latency.
    """
    own = locked[signals.usable(locked["recording"].to_numpy(), locked["onset"].to_numpy(), times)]
    spoken = {each.number: each for each in sets if each.number in own["trial_set"].to_numpy()}
    rests = _quiet_stretches(signals, list(spoken.values()), every)
    if len(rests) < FEWEST_RESTS:
        return None
    lengths = rests["stop"] - rests["start"]
    window = _window(times, _WINDOW_SHARE * lengths.quantile(0.25, interpolation="higher"))
    first, last = times[window][[0, -1]]
    rests = rests.assign(start=rests["start"] - first, stop=rests["stop"] - last)
    rests = rests[rests["start"] <= rests["stop"]]

    own = own[own["trial_set"].isin(rests.index)]
    recordings, numbers, onsets = (own[c].to_numpy() for c in ("recording", "trial_set", "onset"))
    rng, count = np.random.default_rng(seed), len(times[window])
    drawn = rng.uniform(*rests.loc[numbers, ["start", "stop"]].to_numpy(float).T)
    turns = rng.integers(count if count < len(times) else 1, size=(len(own), 1))
    standing_for = (turns + np.arange(len(times))) % count
    epochs = Epochs(recordings, numbers, onsets, drawn, window, standing_for)
    kept = kept_apart(numbers, recordings, onsets, 2 * REACH) >= 0
    kept &= ~_meets_other_rest(epochs, times)
    if (np.bincount(numbers[kept]) >= FEWEST_TO_TRAIN).sum() < FEWEST_RESTS:
        return None
    trials = recordings[kept], numbers[kept], onsets[kept], drawn[kept]
    return Epochs(*trials, window, standing_for[kept])


def _quiet_stretches(
    signals: SiteSignals, sets: Sequence[TrialSet], movements: pd.DataFrame
) -> pd.DataFrame:
    """By trial set, the longest run of times whose wavelets read only clean, motionless rest."""
    grids = [np.arange(s.rest_start + REACH, s.onset - REACH, _SEARCH_STEP) for s in sets]
    sizes = [len(grid) for grid in grids]
    recordings = np.repeat([each.recording for each in sets], sizes)
    clean = signals.usable(recordings, np.concatenate([[], *grids]), np.zeros(1))
    found = {}
    for each, grid, quiet in zip(sets, grids, np.split(clean, np.cumsum(sizes)), strict=False):
        moved = movements[movements["recording"] == each.recording]
        starts, stops = moved[["onset", "offset"]].to_numpy(float).T
        moving = (grid[:, None] > starts - REACH) & (grid[:, None] < stops + REACH)
        if len(still := runs(quiet & ~moving.any(axis=1))):
            start, stop = max(still, key=np.ptp)
            if (stop - start) * _SEARCH_STEP + 2 * REACH >= SHORTEST_REST:
                found[each.number] = grid[start], grid[stop - 1]
    return pd.DataFrame.from_dict(found, orient="index", columns=["start", "stop"])


def _window(times: Floats, longest: float) -> slice:
    """As many of the times as last no longer, around the movement."""
    count = int((times - times[0] <= longest).sum())
    start = int(np.clip(np.abs(times).argmin() - count // 2, 0, len(times) - count))
    return slice(start, start + count)


def _meets_other_rest(epochs: Epochs, times: Floats) -> NDArray[np.bool_]:
    """Whether a movement's epoch shares samples, at some latency, with another trial set's rest.

    The late part of an epoch can run into the next rest, and a repeated window reads all of that.
    """
    resting = epochs.rest[:, None] + times[epochs.window][epochs.standing_for]
    meets = np.zeros(len(epochs.speech), bool)
    for number in np.unique(epochs.trial_sets):
        own = epochs.trial_sets == number
        others = ~own & (epochs.recordings == epochs.recordings[own][0])
        first, last = resting[own].min(axis=0) - 2 * REACH, resting[own].max(axis=0) + 2 * REACH
        read = epochs.speech[others, None] + times
        meets[others] |= ((read > first) & (read < last)).any(axis=1)
    return meets
