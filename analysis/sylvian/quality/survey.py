"""The one pass over a recording's samples, and all that it gathers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.quality.amplitudes import Amplitudes
from sylvian.quality.movement import HeadTrack
from sylvian.quality.pyramid import PyramidWriter
from sylvian.quality.signals import Segments, Signals
from sylvian.quality.spectrum import SEGMENT_SECONDS, Spectrum, Welch


@dataclass(frozen=True)
class Survey:
    starts: NDArray[np.intp]  # of the segments
    length: int
    spectrum: Spectrum
    amplitudes: Amplitudes
    track: HeadTrack
    missing: NDArray[np.float64]  # each channel's share of samples that are not numbers
    extents: NDArray[np.float64]  # from each channel's least value to its greatest


def survey_signals(
    signals: Signals, groups: list[slice], traces: PyramidWriter, progress: Callable[[float], None]
) -> Survey:
    count, lowpass = len(signals.order), signals.data.info["lowpass"]
    starts, length = signals.plan_segments(SEGMENT_SECONDS)
    segments, welch = Segments(starts, length), Welch(count, length, signals.sfreq)
    amplitudes = Amplitudes(len(starts), count, welch.frequencies, lowpass, groups)
    track = HeadTrack(signals)
    missing, done = np.zeros(count), 0
    least, greatest = np.full((2, count), np.nan)
    for piece in signals.pieces():
        traces.add(piece)
        track.add(piece)
        missing += np.count_nonzero(np.isnan(piece), axis=1)
        least = np.fmin(least, np.fmin.reduce(piece, axis=1))
        greatest = np.fmax(greatest, np.fmax.reduce(piece, axis=1))
        for segment in segments.of(piece):
            level = segment.mean(axis=1)
            centred = segment - level[:, None]
            amplitudes.add(level, centred, welch.add(centred))
        done += piece.shape[1]
        progress(done / signals.n_samples)
    traces.finish()
    return Survey(
        starts, length, welch.spectrum(), amplitudes, track, missing / done, greatest - least
    )
