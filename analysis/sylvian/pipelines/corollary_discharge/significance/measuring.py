"""The step that measures a subject's coupling, and what chance gives, before any clustering."""

import numpy as np

from sylvian.connectivity.lag_asymmetry import Floats, Spans, asymmetries, fast_fluctuations
from sylvian.connectivity.slow_asymmetry import leads, mixing_bounds, slow_asymmetries
from sylvian.connectivity.window_var import granger_f
from sylvian.connectivity.windows import Windows
from sylvian.engine.steps import StepContext
from sylvian.pipelines.corollary_discharge.high_gamma.envelopes import Envelopes
from sylvian.pipelines.corollary_discharge.high_gamma.signals import for_models, without_responses
from sylvian.pipelines.corollary_discharge.models.links import Links
from sylvian.pipelines.corollary_discharge.significance.evidence import Evidence
from sylvian.stats.excess import Singles, flipped_excess
from sylvian.stats.permutations import random_signs


def run(
    context: StepContext,
    *,
    conditions: list[str],
    window: float,
    hop: float,
    subtract_evoked: bool,
    draws: int,
) -> None:
    for done, condition in enumerate(conditions):
        context.progress(done / len(conditions))
        envelopes = Envelopes.load(context.output_of("high-gamma"), condition)
        windows = Windows.of(window, hop, envelopes.sfreq)
        for lock in envelopes.epochs:
            if links := Links.load(context.output_of("models"), condition, lock):
                # One seed for all conditions, so that two with the same trials do not count twice.
                found = measure(
                    envelopes, lock, links, windows, subtract_evoked, draws, context.seed or 0
                )
                found.save(context.out, condition, lock)


def measure(
    envelopes: Envelopes,
    lock: str,
    links: Links,
    windows: Windows,
    subtract_evoked: bool,
    draws: int,
    seed: int,
) -> Evidence:
    """Responses are always removed from the scores. `subtract_evoked` is that of the models."""
    # Not evened out over time as the models' are: each electrode's own gain would add a lag.
    signals = without_responses(envelopes, links.electrodes)[lock]
    trials, electrodes, samples = signals.shape
    spans = Spans.of(samples, envelopes.sfreq, windows.length, links.order)
    picks = [envelopes.electrodes.index(name) for name in links.electrodes]
    flips = random_signs(trials, draws, np.random.default_rng(seed)).astype(np.float32)
    scores, null = _scored(signals, envelopes.epochs[lock][:, picks] - signals, spans, flips)
    lags = len(spans.lags)
    scores *= 1 - len(envelopes.epochs) / trials  # each mean that was removed takes one trial
    pairs = np.zeros((electrodes, electrodes), np.intp)
    pairs[np.triu_indices(electrodes, 1)] = np.arange(len(scores))
    scores = scores[(pairs + pairs.T)[links.sources, links.targets]]

    # A score's sign cannot tell the sender: i exciting j looks like j inhibiting i.
    # In slow signals Granger's F favours the less noisy electrode, so it judges only fast ones.
    scores[leads(signals, spans)[:, links.sources, links.targets].T <= 0, lags:] = 0
    signals = for_models(envelopes, links.electrodes, subtract_evoked=subtract_evoked)[lock]
    holding = spans.holding(np.array(windows.starts(samples)) + windows.length / 2)
    f = granger_f(signals, windows, links.order, mean_removed=subtract_evoked)
    lead = holding @ (f[:, links.targets, links.sources] - f[:, links.sources, links.targets])
    scores[lead.T <= 0, :lags] = 0
    return Evidence(scores, null, holding)


def _scored(
    residuals: Floats, responses: Floats, spans: Spans, flips: Singles
) -> tuple[Singles, Singles]:
    """(pairs, spans, lags and scales), and the null of `Evidence`."""
    fast = asymmetries(fast_fluctuations(residuals, spans), spans)
    slow = slow_asymmetries(residuals, responses, spans)
    scores, nulls = [], []
    for quick, gradual, bound in zip(
        fast, slow, mixing_bounds(residuals, responses, spans), strict=True
    ):
        values = np.concatenate([quick, gradual], axis=1)
        own, null = flipped_excess(values.reshape(len(values), -1), flips)
        own, sums = own.reshape(values.shape[1:]), np.abs(gradual.sum(axis=0))
        # Only what passes the bound counts. The null is not lowered with it, so it stays valid.
        own[len(spans.lags) :] *= (np.maximum(sums - bound, 0) / np.where(sums > 0, sums, 1)) ** 2
        scores.append(own.T)
        nulls.append(null)
    return np.stack(scores, axis=1), np.stack(nulls, axis=1)
