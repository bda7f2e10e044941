"""Welch's spectrum, one segment at a time, and the peaks in it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sylvian.quality.report import LineNoise

Values = NDArray[np.float64]

SEGMENT_SECONDS = 2.0
MAINS = (50.0, 60.0)


@dataclass(frozen=True)
class Spectrum:
    frequencies: Values
    power: Values  # (channels, frequencies), in SI units squared per Hz; NaN if there was no data


class Welch:
    """The mean periodogram of Hann-windowed segments. A channel skips those in which it has NaN."""

    def __init__(self, n_channels: int, length: int, sfreq: float) -> None:
        self.frequencies = np.arange(length // 2 + 1) * sfreq / length
        self._window = np.hanning(length + 1)[:-1] if length > 1 else np.ones(1)
        self._weights = np.full(len(self.frequencies), 1 / (sfreq * np.sum(self._window**2)))
        self._weights[1 : (length + 1) // 2] *= 2  # for the negative frequencies
        self._total = np.zeros((n_channels, len(self.frequencies)))
        self._counts = np.zeros((n_channels, 1))

    def add(self, centred: Values) -> Values:
        """Add a segment (channels, samples) whose mean is gone, and return its periodogram."""
        transform = np.fft.rfft(centred * self._window)
        power = (transform.real**2 + transform.imag**2) * self._weights
        whole = np.isfinite(power[:, :1])
        np.add(self._total, power, out=self._total, where=whole)
        self._counts += whole
        return power

    def spectrum(self) -> Spectrum:
        return Spectrum(
            self.frequencies, self._total / np.where(self._counts, self._counts, np.nan)
        )


def peak_heights(spectrum: Spectrum, picks: slice, frequency: float) -> Values:
    """dB by which each live channel's power at `frequency` passes the median of its neighbours.

    Empty where the spectrum is too coarse or too short to tell.
    """
    frequencies, power = spectrum.frequencies, spectrum.power[picks]
    if len(frequencies) < 2 or frequencies[1] > 4:
        return np.empty(0)
    offsets = frequencies - frequency
    nearest = max(2, 2 * frequencies[1])  # past the main lobe of the window
    beside = (np.abs(offsets) >= nearest) & (np.abs(offsets) <= nearest + 4)
    if not (beside & (offsets > 0)).any():
        return np.empty(0)
    peak, floor = power[:, np.abs(offsets).argmin()], np.median(power[:, beside], axis=1)
    live = (peak > 0) & (floor > 0)
    return 10 * np.log10(peak[live] / floor[live])


def line_noise(spectrum: Spectrum, groups: list[slice]) -> LineNoise | None:
    """The higher mains peak of the median channel, in the group where that is highest."""
    found = [
        LineNoise(frequency=frequency, height=float(np.median(heights)))
        for picks in groups
        for frequency in MAINS  # headers often name the wrong one
        if len(heights := peak_heights(spectrum, picks, frequency))
    ]
    return max(found, key=lambda noise: noise.height, default=None)
