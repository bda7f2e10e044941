"""Sources' coherence with an outside signal, by DICS with real weights (Gross et al., 2001)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian.sources.beamformer import loaded_inverse, visible_fields

Floats = NDArray[np.float64]
Spectra = NDArray[np.complex128]

_VALUES_AT_ONCE = 100_000
_NOTHING = 1e-12  # of the power in a source's strongest orientation
_DIRECTIONS = {2: 720, 3: 20_000}  # tried by `best_filter`: a degree apart, or less


@dataclass(frozen=True, eq=False)
class Densities:
    """Sums over epochs, of the brain signals and of one or more references."""

    brain: Floats  # (bins, signals, signals): the real part, which is all that real weights see
    cross: Spectra  # (bins, signals, references), with each reference scaled to a power of 1

    @classmethod
    def of(cls, brain: Spectra, references: Spectra) -> Self:
        """From (signals, epochs, bins) and (references, epochs, bins)."""
        parts = (np.ascontiguousarray(each).view(float) for each in np.moveaxis(brain, 2, 0))
        return cls(np.array([each @ each.T for each in parts]), cross_density(brain, references))

    def at(self, bins: NDArray[np.intp]) -> Self:
        return type(self)(self.brain[bins], self.cross[bins])


def cross_density(brain: Spectra, references: Spectra) -> Spectra:
    """`Densities.cross`."""
    scaled = references.conj() / np.linalg.norm(references, axis=1, keepdims=True)
    return np.ascontiguousarray(brain.transpose(2, 0, 1)) @ np.ascontiguousarray(scaled.T)


def vector_filters(gain: Floats, density: Floats, regularization: float, sensors: str) -> Floats:
    """(sources, 2 or 3, signals), for `gain` (signals, sources, 3) and a band's real `density`.

    They span the same outputs as the unit-gain filters, which is all that coherence depends on.
    `regularization` is the diagonal loading, as a fraction of the mean power.
    """
    _, fields = visible_fields(gain.transpose(1, 2, 0), sensors)
    inverse = loaded_inverse(density, density.diagonal().mean(), regularization)
    return np.tensordot(fields, inverse, 1)


def source_coherence(filters: Floats, densities: Densities) -> Floats:
    """(sources, references): the mean over bins, in each bin's best real orientation."""
    n_bins, n_signals, n_references = densities.cross.shape
    total = np.zeros((len(filters), n_references))
    size = max(1, _VALUES_AT_ONCE // max(n_signals, n_references))
    for start in range(0, len(filters), size):
        own = filters[start : start + size]
        for brain, cross in zip(densities.brain, densities.cross, strict=True):
            white = _whitened(own, brain)
            parts = np.tensordot(white, np.ascontiguousarray(cross).view(float), 1)
            total[start : start + size] += _longest_squared(parts[..., ::2], parts[..., 1::2])
    return np.minimum(total / n_bins, 1)


def best_filter(filters: Floats, densities: Densities) -> Floats:
    """(signals,), of length 1: the one mix of a source's `filters` (2 or 3, signals) that has the
    greatest mean coherence over all bins with the first reference."""
    white = _whitened(filters[None], densities.brain.mean(axis=0))[0]
    mixes = _half_turn(len(filters))
    power = np.einsum("md,bde,me->bm", mixes, white @ densities.brain @ white.T, mixes)
    shared = np.abs(densities.cross[..., 0] @ white.T @ mixes.T) ** 2
    best = mixes[(shared / np.maximum(power, _NOTHING)).mean(axis=0).argmax()] @ white
    return best / np.linalg.norm(best) * np.sign(best[np.abs(best).argmax()])


def _longest_squared(real: Floats, imaginary: Floats) -> Floats:
    """The greatest squared modulus of a unit real mix of (sources, directions, references). It is
    the larger eigenvalue of the two parts' products."""
    first, mixed, second = (
        np.einsum("sdr,sdr->sr", *pair)
        for pair in ((real, real), (real, imaginary), (imaginary, imaginary))
    )
    return (first + second + np.sqrt(np.square(first - second) + np.square(2 * mixed))) / 2


def _whitened(filters: Floats, density: Floats) -> Floats:
    """Mixed so that each source's outputs are uncorrelated, and have a power of 1."""
    powers, axes = np.linalg.eigh(np.tensordot(filters, density, 1) @ filters.mT)
    powers = np.where(powers > _NOTHING * powers[:, -1:], powers, np.inf)
    return axes.mT @ filters / np.sqrt(powers)[..., None]


def _half_turn(dimensions: int) -> Floats:
    """Unit vectors spread evenly over a half circle, or over a half sphere."""
    count = _DIRECTIONS[dimensions]
    shares = (np.arange(count) + 0.5) / count
    if dimensions == 2:
        return np.c_[np.cos(np.pi * shares), np.sin(np.pi * shares)]
    turns, radii = np.pi * (3 - np.sqrt(5)) * np.arange(count), np.sqrt(1 - shares**2)
    return np.c_[radii * np.cos(turns), radii * np.sin(turns), shares]
