"""The test of both directions between the envelope and one brain signal."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sylvian.connectivity.causal_resampling import whitened_blocks
from sylvian.connectivity.causal_surrogates import rpdc_null, without_influence
from sylvian.connectivity.rpdc import rpdc
from sylvian.connectivity.var import Floats, LaggedProducts, VarModel
from sylvian.pipelines.speech_tracking.direction.design import Design
from sylvian.stats.permutations import permutation_p

_ROWS_PER_COEFFICIENT = 3
_LEAST_UNEXPLAINED = 1e-9  # the share of a signal that the model must leave over
_DOUBTFUL_SHARE = 0.75  # of an rPDC, that remains with time reversed

TOO_SHORT = (
    "Direction was not measured in a condition with too little unbroken data for the model. "
    "Lower direction.order, or record for longer."
)
NO_NOISE = (
    "Direction was not measured where the brain signal or the envelope is flat, or is fully "
    "predicted by the two. Check that no site is a copy of the speech channel."
)


class Unmeasurable(Exception):
    """Its message is a warning for the result."""


class Influence(NamedTuple):
    """Of one direction."""

    spectrum: Floats  # (frequencies)
    backwards: Floats  # the same, with time reversed
    null: Floats  # (surrogates, frequencies)
    damped: bool
    samples: int  # that the model predicts

    def in_band(self, bins: Sequence[int]) -> tuple[float, float]:
        """The mean rPDC, and its p: NaN with no surrogates."""
        value = float(self.spectrum[bins].mean())
        return value, self._p(value, bins)

    def is_doubtful(self, bins: Sequence[int], alpha: float) -> bool:
        """Whether it is significant, but much the same with time reversed, as a delay is not."""
        (value, p), backwards = self.in_band(bins), self.backwards[bins].mean()
        stays = backwards >= _DOUBTFUL_SHARE * value and self._p(backwards, bins) < alpha
        return bool(p < alpha and stays)

    def _p(self, value: float, bins: Sequence[int]) -> float:
        null = self.null[:, bins].mean(axis=1)
        return float(permutation_p(value, null)) if len(null) else np.nan


def influences(
    speech: Sequence[Floats],
    brain: Sequence[Floats],
    sfreq: float,
    design: Design,
    rng: np.random.Generator,
) -> list[Influence]:
    """From each signal's runs at `sfreq`: speech to brain, and then brain to speech."""
    runs, products = _prepared(speech, brain, sfreq, design)
    _, turned = _prepared([r[::-1] for r in speech], [r[::-1] for r in brain], sfreq, design)
    model, cycles = VarModel.fit(products), np.array(design.frequencies) / design.rate
    found = []
    for source, target in ((0, 1), (1, 0)):
        null, damped = np.empty((0, len(cycles))), False
        if design.count:
            reduced, damped = without_influence(model, source, target)
            null = rpdc_null(runs, reduced, source, target, cycles, count=design.count, rng=rng)
        spectrum, backwards = (rpdc(each, source, target, cycles) for each in (products, turned))
        found.append(Influence(spectrum, backwards, null, damped, products.rows))
    return found


def _prepared(
    speech: Sequence[Floats], brain: Sequence[Floats], sfreq: float, design: Design
) -> tuple[list[Floats], LaggedProducts]:
    """The runs that the model is fitted to, (2, samples), and their products."""
    slow = (whitened_blocks(each, sfreq, design.rate) for each in (speech, brain))
    runs = [np.array(both) for both in zip(*slow, strict=True) if len(both[0]) > design.order]
    rows = sum(run.shape[1] - design.order for run in runs)
    if rows < _ROWS_PER_COEFFICIENT * (2 * design.order + 1):
        raise Unmeasurable(TOO_SHORT)
    if not all(any(np.ptp(run) for run in each) for each in (speech, brain)):
        raise Unmeasurable(NO_NOISE)
    scale = np.hstack(runs).std(axis=1, keepdims=True)
    runs = [run / scale for run in runs]
    products = LaggedProducts.of(runs, design.order)
    if np.linalg.eigvalsh(products.matrix / rows)[0] < _LEAST_UNEXPLAINED:
        raise Unmeasurable(NO_NOISE)
    return runs, products
