"""Filtering EMG, and timing the first deflection of its grand average."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.evoked.responses import rms
from sylvian.stats.max_t import max_t_test
from sylvian.timing import runs

Floats = NDArray[np.float64]

ORDER = 4
PROMINENCE = 2 / 3  # of the largest deflection
_NOTCH_QUALITY = 30
_RESAMPLES = 1000


def filter_emg(data: Floats, sfreq: float, band: Sequence[float], notch: float) -> Floats:
    """A notch and a Butterworth band-pass along the last axis, each forwards and backwards.

    A notch of 0 is left out, as is a notch or an upper edge that the sampling rate cannot hold.
    """
    from scipy import signal  # slow to import, and not needed for averages

    low, high = band
    edges, kind = ((low, high), "bandpass") if high < sfreq / 2 else (low, "highpass")
    sections = signal.butter(ORDER, edges, kind, fs=sfreq, output="sos")
    if 0 < notch < sfreq / 2:
        sections = np.vstack([np.hstack(signal.iirnotch(notch, _NOTCH_QUALITY, sfreq)), sections])
    padding = min(data.shape[-1] - 1, round(3 * sfreq / low))
    return signal.sosfiltfilt(sections, data, padlen=padding)


@dataclass(frozen=True)
class Deflection:
    time: float
    low: float  # the 95% bootstrap interval of its time, over subjects
    high: float
    amplitude: float  # the RMS over channels of the grand average
    p: float  # corrected over channels and times


def first_deflection(
    responses: Floats, times: Floats, *, alpha: float, permutations: int, seed: int
) -> Deflection | None:
    """The earliest prominent peak in the grand average of (subjects, channels, times).

    It counts only if a channel differs from zero there, so noise gives one at a rate below `alpha`.
    NaN marks a channel that a subject lacks.
    """
    n = len(responses)
    size = rms(np.nanmean(responses, axis=0))
    peak = _first_peak(size)
    if peak is None or n < 2:
        return None
    _, corrected = max_t_test(responses.reshape(n, -1), permutations=permutations, seed=seed)
    p = np.nan_to_num(corrected.reshape(-1, len(times))[:, peak], nan=1).min()
    if p >= alpha:
        return None
    draws = np.random.default_rng(seed).multinomial(n, np.full(n, 1 / n), _RESAMPLES)
    counts = np.maximum(draws @ np.isfinite(responses[..., 0]), 1)
    filled = np.nan_to_num(responses)
    again = [
        _first_peak(rms(np.tensordot(draw, filled, 1) / count[:, None]))
        for draw, count in zip(draws, counts, strict=True)
    ]
    low, high = np.percentile(times[[each for each in again if each is not None]], [2.5, 97.5])
    return Deflection(*map(float, (times[peak], low, high, size[peak], p)))


def _first_peak(size: Floats) -> int | None:
    """The top of the first lobe that is prominent and does not lean on either end."""
    lobes = runs(size >= PROMINENCE * size.max())
    tops = (int(start + size[start:stop].argmax()) for start, stop in lobes)
    return next((top for top in tops if 0 < top < len(size) - 1), None)
