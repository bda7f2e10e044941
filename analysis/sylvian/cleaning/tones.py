"""Finds steady tones, such as mains hum and head coils."""

from collections.abc import Sequence

import numpy as np

from sylvian.cleaning.stretches import Floats, Picks, excerpts
from sylvian.io.sidecars import Recording
from sylvian.spectra.fourier import hann_power

_BESIDE = 5.0  # Hz


def prominence(recording: Recording, picks: Picks, tones: Sequence[float] | Floats) -> Floats:
    """How many times the power at each tone is that beside it, in the median channel.

    It is 0 where that cannot be told.
    """
    ratios = np.zeros(len(tones))
    if not (sample := excerpts(recording, 2.0, 12)) or not len(picks):
        return ratios
    length = sample[0].shape[1]
    frequencies = np.fft.rfftfreq(length, 1 / recording.info["sfreq"])
    power = np.full((len(picks), len(frequencies)), np.finfo(float).tiny)
    for piece in sample:
        power += hann_power(piece[picks])
    for index, tone in enumerate(tones):
        distances = np.abs(frequencies - tone)
        if tone < frequencies[-1] and (beside := distances < _BESIDE).any():
            floor = np.median(power[:, beside], axis=1)
            ratios[index] = np.median(power[:, distances.argmin()] / floor)
    return ratios
