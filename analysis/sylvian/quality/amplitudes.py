"""How large each channel is, segment by segment."""

import numpy as np
from numpy.typing import NDArray

from sylvian.quality.spectrum import MAINS

Values = NDArray[np.float64]

_KEPT_SEGMENTS = 4096
_ACTIVITY_POINTS = 600


class Amplitudes:
    """Arrays of (segments, channels). Past 4,096 segments, an even sample of them is kept."""

    def __init__(
        self,
        n_segments: int,
        n_channels: int,
        frequencies: Values,
        lowpass: float,
        groups: list[slice],
    ) -> None:
        self._every, self._groups = -(-n_segments // _KEPT_SEGMENTS), groups
        shape = (-(-n_segments // self._every), n_channels)
        self.level, self.deviation = np.empty(shape), np.empty(shape)
        self._band_power = np.empty((*shape, 3))
        self._overall: list[list[float]] = []  # of every segment: each group's mean log deviation
        self.top = min(lowpass, frequencies[-1], 200)
        hum = np.any([np.abs(frequencies - n * f) <= 2 for f in MAINS for n in (1, 2, 3, 4)], 0)
        slow = (frequencies >= 1) & (frequencies < 20)
        fast = (frequencies >= 20) & (frequencies <= self.top) & ~hum
        self._bands = np.array([slow, fast, hum], float).T

    def add(self, level: Values, centred: Values, power: Values) -> None:
        deviation = np.sqrt(np.einsum("ij,ij->i", centred, centred) / centred.shape[1])
        deviation[np.ptp(centred, axis=1) == 0] = 0  # whatever the rounding of the mean left
        row, skipped = divmod(len(self._overall), self._every)
        if not skipped:
            self.level[row], self.deviation[row] = level, deviation
            self._band_power[row] = power @ self._bands
        live = [own[own > 0] for own in (deviation[group] for group in self._groups)]
        self._overall.append([np.log(own).mean() if len(own) else np.nan for own in live])

    def bands(self, picks: slice) -> tuple[Values, Values, Values]:
        """In proportion to the amplitude from 1 to 20 Hz, above that, and at the mains."""
        live = self.deviation[:, picks, None] > 0
        slow, fast, hum = np.where(live, np.sqrt(self._band_power[:, picks]), np.nan).transpose(
            2, 0, 1
        )
        return slow, fast, hum

    def activity(self, group: int, places: Values, extent: float) -> list[float | None]:
        """A group's amplitude over the recording, as a multiple of its median.

        `places` are the segments' starts and `extent` their length, as shares of the recording.
        """
        overall = np.array(self._overall)[:, group]
        if np.isnan(overall).all():
            return []
        count = int(np.clip(1 / extent, 1, _ACTIVITY_POINTS))
        peaks = np.full(count, np.nan)
        for place in (places + extent / 4, places + extent * 3 / 4):
            np.fmax.at(peaks, (place * count).astype(int), np.exp(overall - np.nanmedian(overall)))
        return [None if np.isnan(peak) else round(float(peak), 2) for peak in peaks]


def median_of_known(values: Values) -> Values:
    """Each column's median without its NaN, or NaN if it has nothing else."""
    medians = np.full(values.shape[1], np.nan)
    known = ~np.isnan(values).all(axis=0)
    medians[known] = np.nanmedian(values[:, known], axis=0)
    return medians
