"""The maximum-statistic test of coherence against Fourier surrogates of the reference."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import fft

from sylvian.connectivity.coherence import Bins, CrossSpectra, Floats, Spectra
from sylvian.stats.permutations import permutation_p

# Runs (..., samples) -> the spectra of all their epochs (..., epochs, bins).
Transform = Callable[[Sequence[Floats]], Spectra]

_AT_ONCE = 50
_SAMPLES_AT_ONCE = 4_000_000


def fourier_surrogates(
    runs: Sequence[Floats], count: int, rng: np.random.Generator
) -> Iterator[list[Floats]]:
    """Batches of (surrogates, samples) for each run, with its amplitudes and random phases.

    Whole runs are randomized, so epochs that overlap share their samples as the real ones do.
    """
    spectra = [fft.rfft(run) for run in runs]
    size = min(_AT_ONCE, max(1, _SAMPLES_AT_ONCE // sum(map(len, runs))))
    for done in range(0, count, size):
        batch = []
        for run, spectrum in zip(runs, spectra, strict=True):
            turned = np.tile(spectrum, (min(size, count - done), 1))
            free = turned[:, 1 : (len(run) + 1) // 2]  # the mean and the Nyquist term are real
            free *= np.exp(2j * np.pi * rng.random(free.shape))
            batch.append(fft.irfft(turned, len(run)))
        yield batch


def null_maxima(
    signals: Spectra,
    runs: Sequence[Floats],
    transform: Transform,
    bands: Sequence[Bins],
    count: int,
    rng: np.random.Generator,
) -> Floats:
    """(bands, count): the largest coherence of any site, each in its best orientation anew.

    `signals` is (sites, components, epochs, bins), `runs` is the reference in time, and `bands`
    index the bins that `transform` gives.
    """
    n_sites, n_components, n_epochs, n_bins = signals.shape
    power = CrossSpectra.of(signals, transform(runs)).power
    by_bin = np.ascontiguousarray(signals.reshape(-1, n_epochs, n_bins).T)
    found = [np.empty((len(bands), 0))]
    for batch in fourier_surrogates(runs, count, rng):
        spectra = transform(batch)
        cross = np.ascontiguousarray(spectra.conj().transpose(2, 0, 1)) @ by_bin
        cross = cross.transpose(1, 2, 0).reshape(-1, n_sites, n_components, n_bins)
        null = CrossSpectra(cross, power, (np.abs(spectra) ** 2).sum(axis=1))
        found.append(np.array([null.at(bins).best()[0].max(axis=1) for bins in bands]))
    return np.concatenate(found, axis=1)


def corrected_p(coherence: Floats, maxima: Floats) -> Floats:
    """(bands, sites), from that and `null_maxima`. NaN with no surrogates.

    The null hypothesis is that no site has a linear relation to the reference in the band.
    """
    if not maxima.shape[1]:
        return np.full(coherence.shape, np.nan)
    return np.array([permutation_p(*band) for band in zip(coherence, maxima, strict=True)])
