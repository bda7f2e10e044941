"""Least-squares vector autoregression, with one intercept, over several unbroken runs.

x(t) = c + sum over k of A_k x(t - k) + e(t). No row of the regression reaches across two runs.
Leading axes are separate data sets, which are fitted at once.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.linalg import blas

Floats = NDArray[np.float64]
Spectra = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class LaggedProducts:
    """All that a fit needs to know of the data."""

    # (..., channels * (order + 1), the same): sums of products about the means. Channel i at lag k
    # has the index i * (order + 1) + k.
    matrix: Floats
    order: int
    rows: int  # of the regression

    @classmethod
    def of(cls, runs: Sequence[Floats], order: int) -> Self:
        """Each run is (..., channels, samples), and longer than the order."""
        # The intercept absorbs this, and a large offset would cost the products their precision.
        mean = np.concatenate(runs, axis=-1).mean(axis=-1, keepdims=True)
        return cls.of_spectra(((fft.rfft(run - mean), run.shape[-1]) for run in runs), order)

    @classmethod
    def of_spectra(cls, runs: Iterable[tuple[Spectra, int]], order: int) -> Self:
        """From each run's `rfft` and length: circular correlations, less the rows that wrap."""
        lags = np.arange(order + 1)
        correlations, totals, wrapped = np.zeros((3, 1))  # they take the shape of what is added
        rows = 0
        for spectra, length in runs:
            if length <= order:
                raise ValueError(f"a run of {length} samples is too short for order {order}")
            cross = spectra[..., :, None, :] * spectra[..., None, :, :].conj()
            correlations = correlations + fft.irfft(cross, length)[..., np.r_[lags, -order:0]]
            edge = fft.irfft(spectra, length)[..., lags[:-1] - lags[:, None]]
            totals = totals + spectra[..., :1].real - edge.sum(axis=-1)
            edge = edge.reshape(*edge.shape[:-3], -1, order)
            wrapped = wrapped + edge @ edge.swapaxes(-1, -2)
            rows += length - order
        blocks = correlations[..., lags - lags[:, None]]
        totals = totals.reshape(*wrapped.shape[:-1], 1)
        matrix = blocks.swapaxes(-3, -2).reshape(wrapped.shape) - wrapped
        matrix -= totals * (totals.swapaxes(-1, -2) / rows)
        return cls(matrix, order, rows)

    @property
    def channels(self) -> int:
        return self.matrix.shape[-1] // (self.order + 1)

    @property
    def freedom(self) -> int:
        """The residuals' degrees of freedom."""
        return self.rows - self.channels * self.order - 1

    def present(self, channels: Iterable[int]) -> NDArray[np.intp]:
        return np.fromiter(channels, np.intp) * (self.order + 1)

    def past(self, channels: Iterable[int]) -> NDArray[np.intp]:
        return (self.present(channels)[:, None] + np.arange(1, self.order + 1)).ravel()

    def factor(self, indices: NDArray[np.intp]) -> Floats:
        """The lower Cholesky factor of these rows and columns.

        Raises LinAlgError if one of them is a combination of the others.
        """
        return np.asarray(np.linalg.cholesky(self.matrix[..., indices[:, None], indices]))


@dataclass(frozen=True, eq=False)
class VarModel:
    coefficients: Floats  # (order, to, from)
    noise: Floats  # the covariance of e

    @classmethod
    def fit(cls, products: LaggedProducts) -> Self:
        """Of one data set."""
        every = range(products.channels)
        oldest_first = products.past(every).reshape(len(every), -1)[:, ::-1].T.ravel()
        factor = products.factor(np.r_[oldest_first, products.present(every)])
        return cls.of_factor(factor, products.order, products.freedom)

    @classmethod
    def of_factor(cls, factor: Floats, order: int, freedom: int) -> Self:
        """The least-squares fit, from the lower Cholesky factor of the centred lagged products.

        Its rows are all channels at lag `order`, and so on down to lag 0.
        """
        channels = len(factor) // (order + 1)
        past, present = factor[:-channels, :-channels], factor[-channels:, :-channels]
        weights = blas.dtrsm(1.0, past, present, side=1, lower=True).T.reshape(order, channels, -1)
        left = factor[-channels:, -channels:]
        return cls(weights[::-1].swapaxes(1, 2), left @ left.T / freedom)

    def scaled(self, factors: Floats) -> Self:
        """The same model of signals that were each multiplied by their factor."""
        ratios = factors[:, None] / factors
        return type(self)(self.coefficients * ratios, self.noise * np.outer(factors, factors))

    def unitless(self) -> Self:
        """With a noise of 1 in each channel. Roots and phases stay, and units cost no precision."""
        return self.scaled(np.diag(self.noise) ** -0.5)

    @property
    def radius(self) -> float:
        """The size of its largest root. The model is stable if this is under 1."""
        order, channels, _ = self.coefficients.shape
        companion = np.eye(order * channels, k=-channels)
        companion[:channels] = np.hstack([*self.unitless().coefficients])
        return float(np.abs(np.linalg.eigvals(companion)).max())

    def polynomial(self, cycles: Floats) -> Spectra:
        """A(f) = I - sum A_k exp(-2 pi i f k): (frequencies, to, from), f in cycles a sample."""
        lags = np.arange(1, len(self.coefficients) + 1)
        turns = np.exp(-2j * np.pi * np.outer(cycles, lags))
        return np.eye(len(self.noise), dtype=np.complex128) - np.tensordot(
            turns, self.coefficients, 1
        )
