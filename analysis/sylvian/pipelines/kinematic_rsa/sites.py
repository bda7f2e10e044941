"""The signals that are decoded: channels, or virtual sensors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sylvian.spectra.morlet import ENVELOPE_SD, MNE_REACH, morlet_matrix

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

REACH = MNE_REACH * ENVELOPE_SD  # s on each side of its time that a wavelet reads
_FILE = "sites.npz"
_VALUES_AT_ONCE = 16_000_000


@dataclass(frozen=True, eq=False)
class SiteSignals:
    """A trial is given by the index of its recording and its onset in seconds."""

    names: list[str]
    signals: Sequence[Floats]  # per recording (sites, samples), NaN where cleaning dropped data
    rates: list[float]  # per recording

    def save(self, folder: Path) -> None:
        np.savez(folder / _FILE, *self.signals, names=self.names, rates=self.rates)

    @classmethod
    def load(cls, folder: Path) -> Self:
        with np.load(folder / _FILE) as stored:
            rates = stored["rates"].tolist()
            return cls(
                stored["names"].tolist(), [stored[f"arr_{i}"] for i in range(len(rates))], rates
            )

    def usable(self, recordings: Indices, onsets: Floats, times: Floats) -> NDArray[np.bool_]:
        """Whether each trial has all the data that `power` reads at these times."""
        found = np.zeros(len(onsets), bool)
        for index, (signal, rate) in enumerate(zip(self.signals, self.rates, strict=True)):
            own, half = recordings == index, _half_width(rate)
            first = np.rint((onsets[own] + times.min()) * rate).astype(int) - half
            stop = np.rint((onsets[own] + times.max()) * rate).astype(int) + half + 1
            lost = np.pad(np.cumsum(np.isnan(signal).any(axis=0)), (1, 0))
            inside = (first >= 0) & (stop <= signal.shape[1])
            found[own] = inside & (lost.take(stop, mode="clip") == lost.take(first, mode="clip"))
        return found

    def power(
        self, recordings: Indices, onsets: Floats, frequencies: Floats, times: Floats
    ) -> Floats:
        """(trials, sites, frequencies, times) of usable trials, by Morlet wavelets of f/2 cycles.

        They are cut from the whole recording, so no time is nearer an edge than another.
        """
        power = np.empty((len(onsets), len(self.names), len(frequencies), len(times)))
        for index in np.unique(recordings):
            rate = self.rates[index]
            half = _half_width(rate)
            wavelets = morlet_matrix(2 * half + 1, rate, frequencies, np.array([half]))[:, 0]
            # Real and imaginary parts side by side. Without their mean, an offset leaves no trace.
            columns = np.ascontiguousarray((wavelets - wavelets.mean(axis=1, keepdims=True)).T)
            frames = sliding_window_view(self.signals[index], 2 * half + 1, axis=1)
            for trial in np.flatnonzero(recordings == index):
                starts = np.rint((onsets[trial] + times) * rate).astype(int) - half
                squares = np.square(frames[:, starts] @ columns.view(float))
                power[trial] = (squares[..., ::2] + squares[..., 1::2]).swapaxes(1, 2)
        return power

    def log_power(
        self, recordings: Indices, onsets: Floats, frequencies: Floats, times: Floats
    ) -> Iterator[tuple[slice, Floats]]:
        """The classifiers' features, a few frequencies at a time so that memory stays bounded."""
        size = max(1, _VALUES_AT_ONCE // (len(onsets) * len(self.names) * len(times)))
        for start in range(0, len(frequencies), size):
            own = slice(start, min(start + size, len(frequencies)))
            power = self.power(recordings, onsets, frequencies[own], times)
            yield own, np.log(np.maximum(power, np.finfo(float).tiny, out=power), out=power)


def _half_width(rate: float) -> int:
    return int(np.ceil(REACH * rate)) - 1
