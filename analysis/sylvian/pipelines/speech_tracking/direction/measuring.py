"""One subject's rPDC at each site, in both directions."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from sylvian.cleaning.clean_trials import Floats
from sylvian.engine.notes import Notes
from sylvian.engine.steps import StepContext, derive_seed
from sylvian.pipelines.speech_tracking.direction.design import Design
from sylvian.pipelines.speech_tracking.direction.pair import Influence, Unmeasurable, influences
from sylvian.pipelines.speech_tracking.direction.settings import DIRECTIONS
from sylvian.pipelines.speech_tracking.paired import Paired
from sylvian.pipelines.speech_tracking.sites import SiteFilters
from sylvian.recipes.cleaning.filters import Filter
from sylvian.timing import runs as unbroken

FILE = "spectra.npy"  # for each of the notes' rows: (the rPDC and its null level, frequencies)
_HARMLESS_HIGH_PASS = 0.1  # Hz
_COMPARABLE_LENGTHS = 1.1  # the most samples of a condition, over the fewest


def run(
    context: StepContext, *, design: dict[str, Any], sites: str, filters: list[dict[str, Any]]
) -> None:
    notes, plan, spectra = Notes(), Design(**design), []
    chosen, cleaning = SiteFilters.load(context.needs[sites]), [Filter(**each) for each in filters]
    paired = _filtered_alike(Paired.of(context), cleaning)
    _warn_of_earlier_filter(paired, cleaning, notes)
    weights, uses = _distinct(chosen, list(plan.bands))
    signals = paired.brain.combined(weights, chosen.picks) if uses else []
    work = list(product(paired.runs, range(len(uses))))
    for done, (condition, index) in enumerate(work):
        context.progress(done / len(work))
        site, bands = uses[index]
        runs = paired.runs[condition]
        brain = [signals[r.recording][index, r.start : paired.stop(r)] for r in runs]
        name, hemisphere = chosen.names[site], chosen.hemispheres[site]
        rng = np.random.default_rng(derive_seed(context.seed or 0, condition, name))
        try:
            found = influences(paired.speech(condition), brain, paired.brain.clean.sfreq, plan, rng)
        except Unmeasurable as reason:
            notes.warn(str(reason))
            continue
        for band, (direction, own) in product(bands, zip(DIRECTIONS, found, strict=True)):
            bins = plan.bands[band]
            value, p = own.in_band(bins)
            notes.rows.append(
                {"condition": condition, "band": band, "site": name, "hemisphere": hemisphere}
                | {"direction": direction, "rpdc": value, "p": p}
                | {"samples": own.samples, "damped": own.damped}
                | {"rpdc_reversed": float(own.backwards[bins].mean())}
                | {"doubtful": own.is_doubtful(bins, plan.alpha)}
            )
            spectra.append([own.spectrum, _null_level(own, plan)])
        if any(own.damped for own in found):
            notes.warn(
                "A model was unstable without the tested direction, and was damped to draw its "
                "surrogates. Their p is approximate: see the column damped of directionality."
            )
    _warn_of_doubts(notes)
    np.save(context.out / FILE, np.reshape(spectra, (-1, 2, len(plan.frequencies))))
    notes.save(context.out)


def _distinct(
    sites: SiteFilters, bands: Sequence[str]
) -> tuple[Floats, list[tuple[int, list[str]]]]:
    """Each different set of weights once, with its site and the bands that use it."""
    using: dict[tuple[int, tuple[float, ...]], list[str]] = {}
    for site, band in product(range(len(sites.names)), bands):
        if (weights := sites.weights[sites.bands.index(band), site]).any():
            using.setdefault((site, tuple(weights)), []).append(band)
    return np.array([own for _, own in using]), [(site, own) for (site, _), own in using.items()]


def _filtered_alike(paired: Paired, filters: Sequence[Filter]) -> Paired:
    """A zero-phase filter on the brain alone lets it foresee the speech. On both, it cancels."""
    if not filters:
        return paired
    from mne.filter import filter_data

    sfreq, envelopes = paired.brain.clean.sfreq, [each.copy() for each in paired.envelopes]
    for envelope, step in product(envelopes, filters):
        high = step.high if step.high and step.high < sfreq / 2 else None
        design = {"method": "iir", "iir_params": {"ftype": "butter", "order": step.order}}
        options = design if step.method == "butterworth" else {}
        known = unbroken(np.isfinite(envelope))
        for own in (envelope[a:b] for a, b in known if b - a >= paired.length):
            own[:] = filter_data(own, sfreq, step.low, high, verbose="error", **options)
    return replace(paired, envelopes=envelopes)


def _warn_of_earlier_filter(paired: Paired, filters: Sequence[Filter], notes: Notes) -> None:
    known = max([_HARMLESS_HIGH_PASS, *(step.low or 0 for step in filters)])
    if (paired.brain.clean.info()["highpass"] or 0) > 1.001 * known:
        notes.warn(
            "A recording was high-passed before it was imported. If that filter was zero-phase, "
            "it can make up a direction. Import it unfiltered, and filter in the cleaning."
        )


def _warn_of_doubts(notes: Notes) -> None:
    if any(row["doubtful"] for row in notes.rows):
        notes.warn(
            "A significant direction remains with time reversed, so it does not show which signal "
            "leads. An artifact with no delay, noise on the signal that leads, or coupling both "
            "ways can do that. See the column doubtful of directionality."
        )
    samples = [row["samples"] for row in notes.rows]
    if samples and max(samples) > _COMPARABLE_LENGTHS * min(samples):
        notes.warn(
            "The conditions give the model of direction unequal amounts of data, and rPDC grows "
            "with the amount. See the column samples of directionality before comparing them, and "
            "set epochs.equalize if it is off."
        )


def _null_level(influence: Influence, design: Design) -> Floats:
    if not design.is_tested:
        return np.full_like(influence.spectrum, np.nan)
    return np.quantile(influence.null, 1 - design.alpha, axis=0)
