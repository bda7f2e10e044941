"""Morlet wavelet coefficients, at just the times that are wanted.

They equal MNE's `tfr_array_morlet` with zero-mean wavelets. Written as a matrix, the transform
is one product, and costs nothing for the times that are not reported.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

# f/2 cycles at frequency f: every wavelet has the same Gaussian envelope.
CYCLES_PER_HZ = 0.5
ENVELOPE_SD = CYCLES_PER_HZ / (2 * np.pi)  # seconds
# How far a wavelet reaches to each side, in standard deviations of its envelope.
MNE_REACH, EEGLAB_REACH = 5.0, 3.5


def band_frequencies(low: float, high: float) -> NDArray[np.float64]:
    """From `low` in 1 Hz steps, up to and including `high`."""
    return low + np.arange(int(high - low + 1e-9) + 1, dtype=float)


def morlet_matrix(
    n_samples: int,
    sfreq: float,
    frequencies: NDArray[np.float64],
    samples: NDArray[np.intp],
    sd: float = ENVELOPE_SD,
) -> NDArray[np.complex128]:
    """The transform as a matrix (frequencies, wanted samples, n_samples). Edges are zero-padded."""
    wavelets = [_wavelet(sfreq, frequency, sd) for frequency in frequencies]
    matrix = np.zeros((len(frequencies), len(samples), n_samples), complex)
    lags = samples[:, None] - np.arange(n_samples)
    for rows, wavelet in zip(matrix, wavelets, strict=True):
        half = len(wavelet) // 2
        reached = np.abs(lags) <= half
        rows[reached] = wavelet[lags[reached] + half]
    return matrix


def apply_morlet(signals: NDArray[np.floating], matrix: NDArray[np.complex128]) -> NDArray:
    """Coefficients (..., frequencies, times) of real signals (..., n_samples), as complex128."""
    columns = np.ascontiguousarray(matrix.reshape(-1, matrix.shape[-1]).T)
    # Viewing the complex columns as pairs of real ones halves the work.
    flat = signals.reshape(-1, signals.shape[-1]).astype(float, copy=False) @ columns.view(float)
    return flat.view(complex).reshape(*signals.shape[:-1], *matrix.shape[:-1])


@dataclass(frozen=True)
class MorletBand:
    """The transform of one band, from epochs of `n_samples` to the wanted `samples`."""

    frequencies: NDArray[np.float64]
    sfreq: float
    n_samples: int
    samples: NDArray[np.intp]
    cycles_per_hz: float = CYCLES_PER_HZ

    @property
    def sd(self) -> float:
        return self.cycles_per_hz / (2 * np.pi)

    def matrices(self) -> Iterator[NDArray[np.complex128]]:
        """One (wanted samples, n_samples) matrix per frequency: all at once can be too large."""
        for frequency in self.frequencies[:, None]:
            yield morlet_matrix(self.n_samples, self.sfreq, frequency, self.samples, self.sd)[0]

    def reach(self) -> slice:
        """The samples that any of the wavelets touches."""
        half = len(_wavelet(self.sfreq, self.frequencies[0], self.sd)) // 2
        first, last = int(self.samples.min()) - half, int(self.samples.max()) + half
        return slice(max(0, first), min(self.n_samples, last + 1))


@dataclass(frozen=True, eq=False)
class MorletBank:
    """Wavelets that each have their own cycles (MNE's `n_cycles`). It never pads an epoch."""

    frequencies: NDArray[np.float64]
    cycles: NDArray[np.float64]
    sfreq: float
    reach: float = EEGLAB_REACH

    @cached_property
    def halves(self) -> NDArray[np.intp]:
        """The samples that each wavelet needs to either side."""
        return np.array([len(wavelet) // 2 for wavelet in self._wavelets])

    def fits(self, samples: NDArray[np.intp], n_samples: int) -> NDArray[np.bool_]:
        """(frequencies, samples): whether the whole wavelet lies within the epoch."""
        return self.halves[:, None] <= np.minimum(samples, n_samples - 1 - samples)

    def at(self, signals: NDArray[np.float32], sample: int) -> NDArray[np.float32]:
        """The real and imaginary parts (2, frequencies, signals) of signals (n_samples, signals).

        They are NaN where the wavelet does not fit.
        """
        room = min(sample, len(signals) - 1 - sample)
        parts = np.empty((2, len(self.frequencies), signals.shape[1]), signals.dtype)
        for rows, kernels in self._blocks:
            middle = kernels.shape[-1] // 2
            half = min(room, middle)
            reached = signals[sample - half : sample + half + 1]
            np.matmul(kernels[..., middle - half : middle + half + 1], reached, out=parts[:, rows])
        parts[:, self.halves > room] = np.nan
        return parts

    @cached_property
    def _wavelets(self) -> list[NDArray[np.complex128]]:
        widths = self.cycles / (2 * np.pi * self.frequencies)
        cut = map(partial(_wavelet, self.sfreq, reach=self.reach), self.frequencies, widths)
        return [wavelet - wavelet.mean() for wavelet in cut]  # cutting left a trace of a mean

    @cached_property
    def _blocks(self) -> list[tuple[slice, NDArray[np.float32]]]:
        """Neighbours of about one length share a matrix, so that few of its entries are zeros."""
        blocks, halves, start = [], self.halves, 0
        while start < len(halves):
            unlike = np.abs(halves[start:] - halves[start]) > 0.35 * halves[start]
            rows = slice(start, start + int(np.argmax(np.append(unlike, True))))
            longest = halves[rows].max()
            wavelets = np.array(
                [np.pad(w[::-1], longest - len(w) // 2) for w in self._wavelets[rows]]
            )
            blocks.append((rows, np.array([wavelets.real, wavelets.imag], np.float32)))
            start = rows.stop
        return blocks


def _wavelet(
    sfreq: float, frequency: float, sd: float = ENVELOPE_SD, reach: float = MNE_REACH
) -> NDArray[np.complex128]:
    # MNE's `morlet`, whose import alone would take longer than most steps that need it.
    half = np.arange(0, reach * sd, 1 / sfreq)
    times = np.concatenate([-half[:0:-1], half])
    offset = np.exp(-2 * (np.pi * frequency * sd) ** 2)
    wavelet = np.exp(2j * np.pi * frequency * times) - offset
    wavelet *= np.exp(-(times**2) / (2 * sd**2))
    return wavelet * np.sqrt(2) / np.linalg.norm(wavelet)
