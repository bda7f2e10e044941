"""Measures of components' time courses. `sources` is always (components, trials, samples)."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from sylvian.vectors import unit_vectors

Floats = NDArray[np.float64]

BANDS = {"eog": (1.0, 10.0), "ecg": (8.0, 30.0)}  # Hz
_RHYTHMS = (6.0, 30.0)
_RHYTHM_PEAK = 4.0  # times the power on both sides of it
_RHYTHM_SHARE = 0.25  # of all power, within 2 Hz of the peak


def correlations(sources: NDArray, channels: NDArray, sfreq: float, kind: str) -> Floats:
    """Each source's largest absolute correlation with one of `channels`, in the band of `kind`."""
    first, second = (
        unit_vectors(_cosines(each, sfreq, BANDS[kind])) for each in (sources, channels)
    )
    return np.abs(first @ second.T).max(axis=1)


def band_passed(signals: NDArray, sfreq: float, band: tuple[float, float]) -> NDArray:
    return fft.idct(fft.dct(signals) * _in_band(signals.shape[-1], sfreq, band))


def spectra(sources: NDArray, sfreq: float) -> tuple[Floats, Floats]:
    """Frequencies, and each source's power per Hz there, averaged over its trials."""
    window = np.hanning(sources.shape[-1]).astype(np.float32)
    power = np.array([np.mean(np.abs(fft.rfft(each * window)) ** 2, axis=0) for each in sources])
    frequencies = fft.rfftfreq(len(window), 1 / sfreq)
    return frequencies[1:], power[:, 1:] * 2 / (sfreq * float(window @ window))


def rhythm_of(frequencies: Floats, power: Floats) -> float | None:
    """The frequency of a peak like that of alpha or beta, if it holds much of the power."""
    within = np.flatnonzero((frequencies >= _RHYTHMS[0]) & (frequencies <= _RHYTHMS[1]))
    if not len(within):
        return None
    peak = within[np.argmax((power * frequencies)[within])]
    centre = frequencies[peak]
    sides = np.interp([centre / 1.5, centre * 1.5], frequencies, power)
    share = power[np.abs(frequencies - centre) <= 2].sum() / power.sum()
    is_rhythm = power[peak] >= _RHYTHM_PEAK * sides.max() and share >= _RHYTHM_SHARE
    return round(float(centre), 1) if is_rhythm else None


def mains_share(frequencies: Floats, power: Floats) -> float:
    """How much of the power lies within 2 Hz of a multiple of 50 Hz, or else of 60 Hz."""
    distances = np.abs(frequencies[:, None] - np.outer([50, 60], np.arange(1, 9))[:, None])
    return round(float(np.max((distances.min(axis=2) <= 2) @ power) / power.sum()), 3)


def _in_band(n_samples: int, sfreq: float, band: tuple[float, float]) -> NDArray[np.bool_]:
    frequencies = np.arange(n_samples) * sfreq / (2 * n_samples)
    return (frequencies >= band[0]) & (frequencies <= band[1])


def _cosines(signals: NDArray, sfreq: float, band: tuple[float, float]) -> Floats:
    """The transform is orthogonal, so these correlate as the band-passed signals do."""
    kept = _in_band(signals.shape[-1], sfreq, band)
    return np.array([fft.dct(each, norm="ortho")[:, kept].ravel() for each in signals], float)
