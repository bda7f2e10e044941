"""Causal Fourier-transform surrogates (Faes, Porta and Nollo, 2010).

The fitted model, without the influence under test, is driven by Gaussian noise. A surrogate has
the Fourier phases of that simulation and the Fourier amplitudes of the data. As only its transform
is needed, the simulation is done there: A(f)^-1 times noise, which has no start-up to discard.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from sylvian.connectivity.rpdc import rpdc
from sylvian.connectivity.var import Floats, LaggedProducts, Spectra, VarModel

_DAMPED_RADIUS = 0.995
_SAMPLES_AT_ONCE, _PRODUCTS_AT_ONCE = 200_000, 400_000  # small enough to stay in the cache


class Reduced(NamedTuple):
    model: VarModel
    damped: bool


def without_influence(model: VarModel, source: int, target: int) -> Reduced:
    """The model with these coefficients at zero, and all others kept.

    That can leave it unstable, and A(f)^-1 would then run backwards in time. If so, all roots are
    drawn inside the unit circle by one factor.
    """
    coefficients = model.coefficients.copy()
    coefficients[:, target, source] = 0
    radius = VarModel(coefficients, model.noise).radius
    if radius >= 1:
        lags = np.arange(1, len(coefficients) + 1)
        coefficients *= ((_DAMPED_RADIUS / radius) ** lags)[:, None, None]
    return Reduced(VarModel(coefficients, model.noise), radius >= 1)


class CausalSurrogates:
    """Of one run, (channels, samples)."""

    def __init__(self, run: Floats, model: VarModel) -> None:
        self.length = run.shape[-1]
        self._amplitudes = np.abs(fft.rfft(run))
        model = model.unitless()
        polynomial = model.polynomial(fft.rfftfreq(self.length))
        mixing = np.linalg.cholesky(model.noise)
        self._transfer = np.linalg.solve(polynomial, mixing).transpose(2, 1, 0).copy()

    def draw(self, count: int, rng: np.random.Generator) -> Spectra:
        """(count, channels, frequencies): the `rfft` of each surrogate."""
        noise = rng.standard_normal((count, *self._amplitudes.shape, 2)).view(complex)[..., 0]
        noise.imag[..., [0, -1] if self.length % 2 == 0 else [0]] = 0
        simulated = self._transfer[0] * noise[:, :1]
        for channel in range(1, len(self._transfer)):
            simulated += self._transfer[channel] * noise[:, channel, None]
        simulated *= self._amplitudes / np.abs(simulated)
        return simulated


def rpdc_null(
    runs: Sequence[Floats],
    reduced: VarModel,
    source: int,
    target: int,
    cycles: Floats,
    *,
    count: int,
    rng: np.random.Generator,
) -> Floats:
    """(count, frequencies): the rPDC of surrogates, each refitted. Runs have a mean of zero."""
    order, channels, _ = reduced.coefficients.shape
    makers = [CausalSurrogates(run, reduced) for run in runs]
    longest, width = max(run.size for run in runs), channels * (order + 1)
    batch = max(1, min(_SAMPLES_AT_ONCE // longest, _PRODUCTS_AT_ONCE // width**2))
    null = np.empty((count, len(cycles)))
    for start in range(0, count, batch):
        own = null[start : start + batch]
        drawn = ((maker.draw(len(own), rng), maker.length) for maker in makers)
        own[:] = rpdc(LaggedProducts.of_spectra(drawn, order), source, target, cycles)
    return null
