"""Channels that look broken beside the others of their kind. Every rule is free of scale."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sylvian.quality.amplitudes import Amplitudes, median_of_known
from sylvian.quality.report import Suggestion

Values = NDArray[np.float64]
Finding = tuple[int, Literal["flat", "noisy", "missing"], str]

LASTING = 0.05  # the share of the time from which a passing fault counts against the channel
# Times the amplitude of the others. Rhythms and the eyes make slow signals differ more.
WEAK, NOISY_FAST, NOISY_SLOW, HUM, BURST = 10, 4, 6, 10, 5
OUTLYING = 4  # robust standard deviations of log amplitude
SHORTEST = 1.0  # seconds. In less, one evoked response or blink passes for a fault.
_FEWEST_TO_COMPARE = 4


def suggest_channels(
    names: list[str], picks: slice, amplitudes: Amplitudes, missing: Values, seconds: float
) -> list[Suggestion]:
    """For one group. `missing` is each channel's share of samples that are not numbers."""
    flat = (amplitudes.deviation[:, picks] == 0).mean(axis=0)
    findings = list(_gaps(missing[picks], flat))
    if seconds >= SHORTEST:
        findings += _outliers(amplitudes, picks)
    first = {index: (fault, reason) for index, fault, reason in reversed(findings)}
    return [
        Suggestion(channel=names[picks][index], fault=fault, reason=reason)
        for index, (fault, reason) in sorted(first.items())
    ]


def _gaps(missing: Values, flat: Values) -> Iterator[Finding]:
    # What all channels share, such as padding at the end, is a bad span and no channel's fault.
    for index in np.flatnonzero((missing == 1) | (missing - missing.min() >= LASTING)).tolist():
        yield index, "missing", f"No values for {missing[index]:.0%} of the time"
    for index in np.flatnonzero((flat == 1) | (flat - flat.min() >= LASTING)).tolist():
        when = "throughout" if flat[index] == 1 else f"for {flat[index]:.0%} of the time"
        yield index, "flat", f"Constant {when}"


def _outliers(amplitudes: Amplitudes, picks: slice) -> Iterator[Finding]:
    slow, fast, hum = amplitudes.bands(picks)
    usual = median_of_known(np.hypot(slow, fast))
    for index, ratio in _standing_out(1 / np.where(usual > 0, usual, np.nan), WEAK):
        yield index, "flat", f"{_times(ratio)} weaker than the median channel"
    bands = ((fast, NOISY_FAST, f"20 to {amplitudes.top:.0f} Hz"), (slow, NOISY_SLOW, "1 to 20 Hz"))
    for band, least, where in bands:
        for index, ratio in _standing_out(median_of_known(band), least):
            yield index, "noisy", f"{_times(ratio)} the median channel from {where}"
    mains = median_of_known(hum)
    for index, ratio in _standing_out(mains, HUM):
        if mains[index] > usual[index]:
            yield index, "noisy", f"{_times(ratio)} the line noise of the median channel"
    if fast.shape[1] >= _FEWEST_TO_COMPARE:
        # Against the rest at that moment, and above 20 Hz, so that blinks and coughs pass.
        ranked = np.sort(np.nan_to_num(fast), axis=1)
        others = ranked[:, [-max(2, round(fast.shape[1] / 10))]]
        share = ((fast > BURST * others) & (others > 0)).mean(axis=0)
        for index in np.flatnonzero((share >= LASTING) & (share * len(fast) > 2.5)).tolist():
            yield index, "noisy", f"Bursts or jumps of its own for {share[index]:.0%} of the time"


def _standing_out(sizes: Values, least: float) -> Iterator[tuple[int, float]]:
    """Those that are `least` times the median, and far outside the spread of the rest."""
    known = np.flatnonzero(sizes > 0)
    if len(known) < _FEWEST_TO_COMPARE:
        return
    logs = np.log(sizes[known]) - np.median(np.log(sizes[known]))
    spread = 1.4826 * np.median(np.abs(logs))
    for index in np.flatnonzero(logs > max(np.log(least), OUTLYING * spread)).tolist():
        yield int(known[index]), float(np.exp(logs[index]))


def _times(ratio: float) -> str:
    if ratio >= 1000:
        return "Over 1,000 times"
    return f"{ratio:.1f} times" if ratio < 10 else f"{ratio:.0f} times"
