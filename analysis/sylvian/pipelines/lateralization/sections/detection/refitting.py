"""The recipe's path from sensor trials to wPLI, for many plantings in the same trials.

All that comes before a product of two signals is linear. So the trials and the planted currents
are each reduced to the few waveforms that the wavelets see, and are added only then.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sylvian.connectivity import phase
from sylvian.spectra.csd import csd_basis
from sylvian.spectra.morlet import MorletBand, apply_morlet

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]
# From the band's density and the matrix that a beamformer is fitted to, to (signals, channels).
Fit = Callable[[Floats, Floats], Floats]

_MEASURES = {"wpli": phase.wpli, "wpli_debiased": phase.debiased_wpli}
_UNSEEN = 1e-12  # of the power that the wavelets pass of their favourite waveform


@dataclass(frozen=True, eq=False)
class Reduced:
    """Signals as scores (signals, trials, waveforms)."""

    measured: Floats  # what the wavelets see within the span, in the tested condition
    moments: list[Floats]  # of all conditions: for the band's density, and for a covariance


class Reduction:
    def __init__(self, wavelets: MorletBand, *, broadband: bool, subtract_evoked: bool) -> None:
        self._broadband, self._subtract_evoked = broadband, subtract_evoked
        matrices, reach = list(wavelets.matrices()), wavelets.reach()
        gram = sum((each[:, reach].conj().T @ each[:, reach]).real for each in matrices)
        powers, waveforms = np.linalg.eigh(gram)
        seen = waveforms[:, powers > _UNSEEN * powers[-1]]
        basis = np.zeros((wavelets.n_samples, seen.shape[1]))
        basis[reach] = seen
        self._wavelets = [each @ basis for each in matrices]
        self._n_measured = basis.shape[1]
        density = csd_basis(wavelets.n_samples, wavelets.sfreq, wavelets.frequencies)
        self._basis = np.hstack([basis, density]).astype(np.float32)

    def scores(self, trials: NDArray[np.floating]) -> list[NDArray[np.floating]]:
        """Of (trials, signals, samples). They are linear in the trials, and keep their order."""
        flat = trials.reshape(-1, trials.shape[-1]).astype(np.float32, copy=False)
        both = (flat @ self._basis).reshape(*trials.shape[:2], -1)
        found = np.split(both, [self._n_measured], axis=2)
        return [*found, trials - trials.mean(axis=2, keepdims=True)] if self._broadband else found

    def of(self, scores: Sequence[NDArray], rows: Mapping[str, Rows], tested: str) -> Reduced:
        """As if only these trials of each condition had been recorded."""

        def taken(values: NDArray, own: Rows) -> Floats:
            chosen = values[own].swapaxes(0, 1).astype(float, order="C")
            return chosen - chosen.mean(axis=1, keepdims=True) if self._subtract_evoked else chosen

        moments = [np.hstack([taken(each, own) for own in rows.values()]) for each in scores[1:]]
        return Reduced(taken(scores[0], rows[tested]), moments)

    def connectivity(self, signals: Floats, measures: Sequence[str]) -> dict[str, Floats]:
        """(hemispheres, times), from the scores of two signals on the left and two on the right."""
        totals: dict[str, list[Floats]] = {name: [] for name in measures}
        by_trial = np.ascontiguousarray(
            signals.reshape(2, 2, *signals.shape[1:]).transpose(1, 2, 0, 3)
        )
        for matrix in self._wavelets:
            cross = phase.cross_spectrum(*apply_morlet(by_trial, matrix))
            for name, own in totals.items():
                own.append(_MEASURES[name](cross))
        return {name: np.mean(own, axis=0) for name, own in totals.items()}


@dataclass(frozen=True, eq=False)
class Background:
    trials: Reduced
    products: list[Floats]  # (channels, channels), of each of its moments

    @classmethod
    def of(cls, trials: Reduced) -> Self:
        flat = (each.reshape(len(each), -1) for each in trials.moments)
        return cls(trials, [each @ each.T for each in flat])

    def signals_with(self, fields: Floats, currents: Reduced, fit: Fit) -> Floats:
        """The regions' scores once `fields` (channels, sources) carry `currents`, through
        filters that are fitted to the sum."""
        sums = []
        for own, moments, planted in zip(
            self.products, self.trials.moments, currents.moments, strict=True
        ):
            flat = planted.reshape(len(planted), -1)
            cross = moments.reshape(len(moments), -1) @ flat.T @ fields.T
            sums.append(own + cross + cross.T + fields @ (flat @ flat.T) @ fields.T)
        weights = fit(sums[0], sums[-1])
        passed = np.tensordot(weights @ fields, currents.measured, 1)
        return np.tensordot(weights, self.trials.measured, 1) + passed
