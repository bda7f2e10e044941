"""Phase measures of many edges over time, averaged over one band."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from sylvian.connectivity import phase
from sylvian.spectra.morlet import MorletBand, apply_morlet

Edges = Sequence[tuple[int, int]]
_OF_CROSS_SPECTRUM = {"wpli": phase.wpli, "wpli_debiased": phase.debiased_wpli, "dpli": phase.dpli}
MEASURES = (*_OF_CROSS_SPECTRUM, "psi")


def band_connectivity(
    signals: NDArray[np.floating],
    edges: Edges,
    band: MorletBand,
    measures: Sequence[str] = MEASURES,
) -> dict[str, NDArray[np.float64]]:
    """Each measure as (edges, times), from (signals, trials, samples)."""
    shape = (len(edges), len(band.frequencies), len(band.samples))
    values = {name: np.empty(shape) for name in measures if name != "psi"}
    coherency = np.empty(shape, complex)
    signals = signals.astype(float)
    for frequency, matrix in enumerate(band.matrices()):
        coefficients = apply_morlet(signals, matrix)
        if "psi" in measures:
            power = np.mean(np.abs(coefficients) ** 2, axis=1)
        for edge, (first, second) in enumerate(edges):
            cross = phase.cross_spectrum(coefficients[first], coefficients[second])
            if "psi" in measures:
                coherency[edge, frequency] = phase.coherency(cross, power[first], power[second])
            for name, per_frequency in values.items():
                per_frequency[edge, frequency] = _OF_CROSS_SPECTRUM[name](cross)
    averaged = {name: per_frequency.mean(axis=1) for name, per_frequency in values.items()}
    if "psi" in measures:
        averaged["psi"] = np.array([phase.phase_slope_index(edge) for edge in coherency])
    return averaged


def heaviest_trial(
    signals: NDArray[np.floating], edges: Edges, band: MorletBand
) -> tuple[int, float]:
    """The trial with the largest share of wPLI's denominator anywhere, and that share."""
    middle = band.frequencies[[len(band.frequencies) // 2]]
    coefficients = apply_morlet(signals, next(replace(band, frequencies=middle).matrices()))
    shares = np.zeros(signals.shape[1])
    for first, second in edges:
        weights = np.abs(phase.cross_spectrum(coefficients[first], coefficients[second]).imag)
        total = weights.sum(axis=0)
        shares = np.maximum(shares, (weights / np.where(total > 0, total, 1)).max(axis=1))
    return int(shares.argmax()), float(shares.max())


def further_measures(
    signals: NDArray[np.floating], edges: Edges, band: MorletBand, measures: Sequence[str]
) -> dict[str, NDArray[np.float64]]:
    """Measures that mne-connectivity supplies, such as "coh" or "plv", as (edges, times)."""
    if not measures:
        return {}
    from mne_connectivity import spectral_connectivity_epochs  # slow to import, and rarely needed

    found = spectral_connectivity_epochs(
        signals.swapaxes(0, 1).astype(float),
        method=list(measures),
        indices=tuple(np.array(edges).T),
        sfreq=band.sfreq,
        mode="cwt_morlet",
        fmin=band.frequencies[0],
        cwt_freqs=band.frequencies,
        cwt_n_cycles=band.frequencies * band.cycles_per_hz,
        verbose="error",
    )
    containers = found if isinstance(found, list) else [found]
    return {
        name: container.get_data()[..., band.samples].mean(axis=1)
        for name, container in zip(measures, containers, strict=True)
    }
