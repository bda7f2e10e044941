"""The methods text, from the settings and counts that really ran."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
import xarray as xr

from sylvian.connectivity.draws import null_draws, surrogates_per_signal
from sylvian.engine.steps import library_versions
from sylvian.pipelines.lateralization.edges import sensor_regions
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.stats.prevalence import HPDI_MASS

NULL_HYPOTHESIS = (
    "In each trial the two signals are independent, stationary processes with that trial's "
    "spectrum and amplitude distribution. Besides coupled rhythms, shared bursts of power and "
    "evoked responses that vary between trials can reject it."
)
_REFERENCES = {
    "Glasser": "Glasser et al. (2016). Nature 536, 171–178.",
    "Gross": "Gross et al. (2001). Proceedings of the National Academy of Sciences 98, 694–699.",
    "Ince": "Ince, Paton, Kay and Schyns (2021). eLife 10, e62461.",
    "Mantegna": "Mantegna, Orpella and Poeppel (2025). Cell Reports 44.",
    "Maris": "Maris and Oostenveld (2007). Journal of Neuroscience Methods 164, 177–190.",
    "Nolte": "Nolte et al. (2008). Physical Review Letters 100, 234101.",
    "Schreiber": "Schreiber and Schmitz (1996). Physical Review Letters 77, 635–638.",
    "Stam": "Stam and van Straaten (2012). NeuroImage 62, 1415–1428.",
    "Vinck": "Vinck et al. (2011). NeuroImage 55, 1548–1565.",
}


def write_methods(
    recipe: LateralizationRecipe,
    cohort: xr.Dataset,
    tables: Mapping[str, pd.DataFrame],
    facts: Mapping[str, Any],
    simulated: bool,
) -> str:
    paragraphs = [_overview(recipe, cohort, simulated)]
    if "trials" in tables:
        paragraphs.append(_trials(recipe, tables["trials"], facts))
        in_source_space = recipe.space == "source"
        paragraphs.append(_sources(recipe, tables) if in_source_space else _sensors(recipe))
        paragraphs.append(_connectivity(recipe))
    else:
        paragraphs.append("Connectivity was read from a table and was not computed here.")
    paragraphs += [_index(recipe, cohort), _tests(recipe, cohort)]
    if "validated" in cohort:
        paragraphs.append(_prevalence(recipe, computed="trials" in tables))
    text = "\n\n".join(paragraphs)
    cited = "\n".join(f"- {entry}" for author, entry in _REFERENCES.items() if author in text)
    return f"# Methods\n\n{text}\n\n## References\n\n{cited}\n"


def _overview(recipe: LateralizationRecipe, cohort: xr.Dataset, simulated: bool) -> str:
    n, versions = cohort.sizes["subject"], library_versions()
    text = (
        f"{'Simulated data' if simulated else 'Data'} from {n} subject{'s' * (n > 1)} were "
        f"analysed with Sylvian {versions['sylvian']} and MNE-Python {versions['mne']}, following "
        f"Mantegna et al. (2025), with random seed {recipe.seed}."
    )
    if recipe.exclude_subjects:
        text += f" These subjects were left out: {_join(recipe.exclude_subjects)}."
    return text


def _trials(recipe: LateralizationRecipe, trials: pd.DataFrame, facts: Mapping[str, Any]) -> str:
    start, stop = facts["epoch"]
    resampled = max(facts["recorded_rates"]) > facts["sfreq"] * 1.000001
    counts = _join(
        f"{_range(rows['used'])} in {name}"
        for name, rows in trials.groupby("condition", sort=False)
    )
    sentences = [
        "The data was taken as given, with no further filtering, detrending, re-referencing or "
        "artifact rejection; any earlier preprocessing is not described here.",
        "Channels that were flat or marked bad were left out.",
        f"Trials ran from {start:g} to {stop:g} s around each event",
        f"and were resampled to {facts['sfreq']:g} Hz with a polyphase anti-aliasing filter."
        if resampled
        else f"at the recorded rate of {facts['sfreq']:g} Hz.",
        f"Of the {trials['found'].sum()} trials in the files, {trials['dropped'].sum()} were "
        "dropped for leaving the recording or touching a stretch marked bad.",
    ]
    if recipe.equalize_trials and len(recipe.conditions) > 1:
        sentences.append("Trial counts were equalized across conditions by even thinning.")
    sentences.append(f"Trials per subject were {counts}.")
    if recipe.standardize:
        sentences.append("Each channel was centred per recording and scaled to unit variance.")
    if recipe.subtract_evoked:
        sentences.append("Each condition's evoked response was subtracted from its trials.")
    return " ".join(sentences)


def _sources(recipe: LateralizationRecipe, tables: Mapping[str, pd.DataFrame]) -> str:
    heads = tables["head_models"]
    atlas = (
        "the HCP-MMP1 atlas (Glasser et al., 2016)"
        if recipe.atlas == "hcp-mmp1"
        else "cortical patches that approximate areas of the HCP-MMP1 atlas (Glasser et al., 2016)"
    )
    signal = (
        "the first principal component of its sources in the band"
        if recipe.region_signal == "pca"
        else "its source with the most power in the band"
    )
    return (
        "The fsaverage template was scaled and fitted to each digitized head (fit error "
        f"{_range(heads['fit_error_mm'].round(1))} mm). A single-layer boundary-element model gave "
        f"the fields of {heads['n_sources'].max():,} cortical sources at the mean head position. "
        "For each band, one real, scalar, unit-noise-gain DICS beamformer (Gross et al., 2001) was "
        f"computed from all conditions, with {(recipe.regularization or 0) * 100:g}% "
        f"regularization and data rank {_range(heads['rank'])}. Regions came from {atlas}. "
        f"A region's signal was {signal}, with one set of weights for all trials and conditions. "
        "Its sign, on which "
        "dPLI depends, is a convention: positive when the net current along the cortical normals "
        "points up and forward. Signal leaks between neighbouring regions, so an effect need not "
        "arise in the regions that are named. All subjects share the template's asymmetries, "
        "which can bias dPLI and any lasting difference between the hemispheres."
    )


def _sensors(recipe: LateralizationRecipe) -> str:
    regions = sensor_regions(recipe)
    listed = "; ".join(
        f"{name}: {_join(region.lh)} on the left, {_join(region.rh)} on the right"
        for name, region in regions.items()
    )
    text = f"Regions were channels ({listed})."
    if any(len(region.lh) + len(region.rh) > 2 for region in regions.values()):
        text += " Several channels were reduced to their first principal component in the band."
    return text


def _connectivity(recipe: LateralizationRecipe) -> str:
    bands = _join(f"{name} ({low:g}–{high:g} Hz)" for name, (low, high) in recipe.bands.items())
    connections = _join(f"{first}–{second}" for first, second in recipe.connections)
    return (
        f"Coupling was measured within each hemisphere for {connections}"
        f"{', and between all pairs of their parcels' * recipe.fine}, in {bands}. Morlet wavelets "
        "of f/2 cycles in 1 Hz steps gave, across trials, the weighted phase lag index and its "
        "debiased square (wPLI; Vinck et al., 2011) and the directed phase lag index (dPLI; Stam "
        "and van Straaten, 2012), each averaged over the band, and the phase slope index (Nolte "
        "et al., 2008)."
    )


def _index(recipe: LateralizationRecipe, cohort: xr.Dataset) -> str:
    times = cohort["time"].to_numpy()
    measure = "wPLI" if recipe.measure == "wpli" else "debiased wPLI"
    return (
        f"For each subject, condition and hemisphere, {measure} was z-scored over "
        f"{times[0]:.4g} to {times[-1]:.4g} s and passed through the logistic function. "
        "The lateralization index (LI) "
        "was (right − left) / (right + left) of these values. This normalization centres the LI "
        "near zero over the span, so it shows changes of side and not a lasting asymmetry."
    )


def _tests(recipe: LateralizationRecipe, cohort: xr.Dataset) -> str:
    windows = _join(f"{name} ({a:g} ≤ t < {b:g} s)" for name, (a, b) in recipe.windows.items())
    text = f"The LI was averaged in the window{'s' * (len(recipe.windows) > 1)} {windows}."
    n = cohort.sizes["subject"]
    if n < 2:
        return f"{text} One subject allows no group test."
    declared = f", and one-sided for the predicted {recipe.direction} switch"
    flips = 2 ** (n - 1)
    exact = flips - 1 <= recipe.clusters.permutations
    return (
        f"{text} Means were tested against zero and each other with t-tests, two-sided"
        f"{declared * (recipe.direction != 'two-sided')}, without correction across windows, "
        "conditions, bands or connections. Time courses were tested with two-sided cluster "
        "permutation tests (Maris and Oostenveld, 2007): runs of at least "
        f"{recipe.clusters.min_duration:g} s with p < {recipe.alpha:g}, their summed t, and "
        f"{f'all {flips:,}' if exact else f'{recipe.clusters.permutations:,} random'} sign flips."
    )


def _prevalence(recipe: LateralizationRecipe, *, computed: bool) -> str:
    count, scheme = recipe.surrogates.count, recipe.surrogates.scheme
    test = "Each subject's surrogate p-values were taken from the table."
    if computed:
        iaaft = "IAAFT surrogates of every trial (Schreiber and Schmitz, 1996; {})"
        per_signal = surrogates_per_signal(count, scheme)
        drawn = {
            "crossed": iaaft.format(f"all pairs of {per_signal} surrogates of each signal"),
            "independent": iaaft.format("a new pair of surrogates for each draw"),
        }
        test = (
            f"Each subject's wPLI was compared at each time with {null_draws(count, scheme):,} "
            f"draws from {drawn[scheme]}, with p = (1 + count) / (1 + draws). The null "
            f"hypothesis: {NULL_HYPOTHESIS}"
        )
    return (
        f"{test} A subject was validated at the times that passed a false discovery rate of "
        f"{recipe.alpha:g} over the span, for each edge and hemisphere. The counts gave the "
        "Bayesian population prevalence and its within-sample right-minus-left difference (Ince "
        f"et al., 2021), as posterior modes with {HPDI_MASS:.0%} highest posterior density "
        "intervals. Modes and interval bounds were averaged over each window."
    )


def _join(parts: Iterable[str]) -> str:
    *earlier, last = parts
    return f"{', '.join(earlier)} and {last}" if earlier else last


def _range(values: pd.Series) -> str:
    low, high = values.min(), values.max()
    return f"{low:g}" if low == high else f"{low:g}–{high:g}"
