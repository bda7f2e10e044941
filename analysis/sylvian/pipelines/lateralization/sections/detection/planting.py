"""One subject: plant in the trials many times, and measure each planting as the recipe would."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sylvian.cleaning.trials import Trials
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext
from sylvian.pipelines.lateralization.sections.detection.background import rotated
from sylvian.pipelines.lateralization.sections.detection.head import (
    Sources,
    sensor_filters,
    sources_in,
)
from sylvian.pipelines.lateralization.sections.detection.outcome import Switch
from sylvian.pipelines.lateralization.sections.detection.refitting import Background, Fit, Reduction
from sylvian.pipelines.lateralization.sections.detection.rhythms import Rhythms
from sylvian.sources.beamformer import data_rank, estimate_rank
from sylvian.sources.parcels import HEMISPHERES
from sylvian.spectra.csd import band_csd
from sylvian.spectra.morlet import MorletBand, band_frequencies
from sylvian.timing import in_span

logger = logging.getLogger(__name__)

Floats = NDArray[np.float64]
PLANTINGS = "plantings.npz"
_TRIALS_TO_CALIBRATE = 200


@dataclass(frozen=True, eq=False)
class Draw:
    """All that is random in one repeat. Its arms and trial counts share it."""

    shifts: NDArray[np.intp]
    order: dict[str, NDArray[np.intp]]  # in which each condition's trials are taken
    fields: Floats  # (channels, 4), of currents with unit variance
    unrelated: Floats


@dataclass(frozen=True, eq=False)
class Planter:
    trials: Trials
    condition: str
    rhythms: Rhythms
    sources: Sources
    subspace: Floats  # (channels, channels), onto the dimensions that the recording has
    moment: float  # A m, RMS, of each source

    def draw(self, rng: np.random.Generator) -> Draw:
        n_trials, _, n_samples = self.trials.data.shape
        counts, ends = self.trials.counts, np.cumsum(list(self.trials.counts.values()))
        order = {
            name: end - counts[name] + rng.permutation(counts[name])
            for name, end in zip(counts, ends, strict=True)
        }
        fields = self.sources.fields(rng)[:, [rng.choice(own) for own in self.sources.places]]
        shifts = rng.integers(0, n_samples, (n_trials,))
        unrelated = self.rhythms.unrelated(rng, n_trials)
        return Draw(shifts, order, self.moment * self.subspace @ fields, unrelated)

    def currents(self, draw: Draw, strengths: Sequence[float]) -> Iterator[NDArray[np.floating]]:
        """(trials, 4, samples) of each arm. In the other conditions the sources stay unrelated."""
        rows = draw.order[self.condition]
        for arm in self.rhythms.arms(draw.unrelated[rows], strengths):
            currents = draw.unrelated.copy()
            currents[rows] = arm
            yield currents.reshape(len(currents), 4, -1)


def run(
    context: StepContext,
    *,
    condition: str,
    band: list[float],
    cycles_per_hz: float,
    timing: dict[str, Any],
    direction: str,
    lag: float,
    source_power: float,
    strengths: list[float],
    trial_counts: list[int],
    repeats: int,
    areas: dict[str, dict[str, Any]],
    signals: dict[str, Any],
    subtract_evoked: bool,
) -> None:
    """`areas` are the two to plant in, and `signals` says how the recipe gets those it measures."""
    trials = Trials.load(context.output_of("epochs") / "trials")
    switch = Switch.of(context, timing, direction)
    rhythms = Rhythms(trials.times, trials.sfreq, band, switch.by_hemisphere, lag)
    sources = sources_in(context, areas, signals.get("clean"))
    seed = int(context.seed or 0)
    planter = make_planter(trials, condition, rhythms, sources, source_power, seed)
    logger.info("Planting sources of %.3g nAm.", planter.moment * 1e9)

    samples = np.flatnonzero(in_span(trials.times, timing["span"]))
    wavelets = MorletBand(
        band_frequencies(*band), trials.sfreq, len(trials.times), samples, cycles_per_hz
    )
    broadband = signals.get("beamformer") == "lcmv"
    reduction = Reduction(wavelets, broadband=broadband, subtract_evoked=subtract_evoked)
    fit_for = _fitting(context, trials, signals)
    limits, measures = [*trial_counts, len(trials.data)], sorted({"wpli", switch.measure})

    def measure(draw: Draw) -> Iterator[list[list[float]]]:
        own = reduction.scores(rotated(trials.data, draw.shifts))
        arms = [reduction.scores(currents) for currents in planter.currents(draw, strengths)]
        for limit in limits:
            rows = {name: order[:limit] for name, order in draw.order.items()}
            background = Background.of(reduction.of(own, rows, condition))
            fit = fit_for(background)
            found = (
                background.signals_with(draw.fields, reduction.of(arm, rows, condition), fit)
                for arm in arms
            )
            measured = (reduction.connectivity(each, measures) for each in found)
            yield [switch.outcomes(each, trials.times[samples]) for each in measured]

    outcomes = []
    for repeat in range(repeats):
        outcomes.append(list(measure(planter.draw(np.random.default_rng([seed, repeat])))))
        context.progress((repeat + 1) / repeats)
    np.savez(
        context.out / PLANTINGS,
        allow_pickle=False,
        outcomes=np.array(outcomes),  # (repeats, trial counts, arms, OUTCOMES)
        trials=np.minimum(limits, trials.counts[condition]),
        moment=planter.moment,
    )


def make_planter(
    trials: Trials, condition: str, rhythms: Rhythms, sources: Sources, power: float, seed: int
) -> Planter:
    """One moment serves all four sources, so that neither hemisphere is given more power."""
    rng, frequencies = np.random.default_rng([seed, 0, 1]), band_frequencies(*rhythms.band)
    csd = band_csd(trials.data, trials.sfreq, frequencies)
    # Where SSS or ICA emptied a dimension before upload, a source would stand in no noise at all.
    powers, axes = np.linalg.eigh(csd)
    axes = axes[:, -estimate_rank(powers) :]
    subspace = axes @ axes.T

    fields = subspace @ sources.fields(rng)
    sample = rhythms.unrelated(rng, _TRIALS_TO_CALIBRATE).reshape(-1, 1, len(trials.times))
    unit = band_csd(sample, trials.sfreq, frequencies).item()
    ratios = unit * np.sum(fields**2, axis=0) ** 2 / np.sum(fields * (csd @ fields), axis=0)
    moment = float(np.sqrt(power / np.median(ratios)))
    return Planter(trials, condition, rhythms, sources, subspace, moment)


def _fitting(
    context: StepContext, trials: Trials, signals: Mapping[str, Any]
) -> Callable[[Background], Fit]:
    if "channels" in signals:
        members = [
            [trials.channels.index(name) for name in region[side] if name in trials.channels]
            for side in HEMISPHERES
            for region in signals["channels"]
        ]
        return lambda _: partial(sensor_filters, members=members)

    filters = partial(
        sources_in(context, signals["areas"], None).filters,
        region_signal=signals["region_signal"],
        regularization=signals["regularization"],
    )
    rank = Notes.load(context.output_of("regions")).facts["rank"]
    # Few trials can span fewer dimensions than the channels have.
    return lambda background: partial(filters, rank=min(rank, data_rank(background.products[-1:])))
