"""The methods text and the warnings of this part."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sylvian.connectivity.event_locked import CLEAR_P, LARGEST_SHIFT, MARGIN, SHAPES, VARYING_P
from sylvian.errors import counted, joined, list_names, suggest
from sylvian.pipelines.component_coherence.measures.choice import Choice
from sylvian.pipelines.component_coherence.measures.design import FEWEST_TRIALS, Design
from sylvian.references import Citations
from sylvian.spectra.morlet import EEGLAB_REACH
from sylvian.timing import in_words

if TYPE_CHECKING:
    import xarray as xr

MATERIAL_GAP = 0.1  # of mean IPC, about its chance level at the paper's trial counts

NO_CLUSTERS = "There is no cluster, so neither power nor coherence was measured."
NO_PAIRS = "There is no pair of clusters, so intercomponent coherence was not measured."
BY_SIZE = (
    "No pair of mu and temporal clusters was found, so up to four clusters were paired: those with "
    "a name, then the largest. List pairs under wavelets.pairs to choose others."
)
EVOKED_LEFT_IN = (
    "The event-locked part was left in, so two components that both follow the event seem "
    "coherent. Turn on subtract_evoked before you read coherence as coupling."
)
UNEQUAL = (
    "Conditions have unequal numbers of trials, and coherence is higher with fewer. That alone "
    "can make a contrast. Turn on wavelets.equalize_trials."
)


def methods(
    design: Design, choice: Choice, trials: pd.DataFrame, pairs: pd.DataFrame, cite: Citations
) -> list[str]:
    used = trials.loc[trials["used"] > 0, "used"]
    if not choice.clusters:
        return [NO_CLUSTERS]
    if used.empty:
        return [
            f"No condition had {FEWEST_TRIALS} trials, so power and coherence were not measured."
        ]
    frequencies, cycles, own = design.frequencies, design.cycles, design.wavelets
    several = len(design.conditions) > 1
    whose = "the conditions' mean" if own.common_baseline and several else "that condition's mean"
    equalized = "Each subject's trial counts were equalized across conditions by even thinning. "
    counts = " to ".join(map(str, sorted({used.min(), used.max()})))
    power = (
        f"The component activations of {joined(choice.clusters)} were convolved with zero-mean "
        f"Morlet wavelets at {counted(len(frequencies), 'frequency', 'frequencies')} from "
        f"{frequencies[0]:g} to {frequencies[-1]:g} Hz, every "
        f"{1000 * design.stride / design.sfreq:.3g} ms. Cycles went linearly from {cycles[0]:.3g} "
        f"to {cycles[-1]:.3g} (the envelope's SD is cycles / 2πf). Wavelets were cut at "
        f"±{EEGLAB_REACH:g} SD, and points at which one reached past the epoch were left out. "
        f"{equalized * (own.equalize_trials and several)}There were {counts} trials per subject "
        "and condition. The event-related spectral perturbation (ERSP) is a condition's mean power "
        f"over trials, in dB relative to {whose} over the baseline ({in_words(design.baseline)}, "
        "as far as the wavelet fitted). Inter-trial coherence is the length of the mean unit "
        f"phase vector ({cite('Delorme2004')})."
    )
    return [power, _coherence(design, pairs) if choice.pairs else NO_PAIRS]


def _coherence(design: Design, pairs: pd.DataFrame) -> str:
    sizes = pairs.groupby("pair", sort=False)["included"].sum()
    removal = "The event-locked part was not removed."
    if design.subtract_evoked:
        removal = "Each condition's mean over trials was first subtracted from its trials."
    if design.fits_responses:
        removal += (
            f" Within {1000 * MARGIN:g} ms of where that mean differed from zero (t test, "
            f"p < {CLEAR_P:g}) and trials held more of its shape on average than its SD, "
            "changes in the response's size and latency were described by the "
            f"first {SHAPES} singular vectors of the mean, shifted by up to "
            f"±{1000 * LARGEST_SHIFT:g} ms. Those along which trials varied more than elsewhere in "
            f"the epoch (χ², p < {VARYING_P:g}) were re-estimated from the trials and regressed "
            "out of each, which also removes any true coupling at that response's time and "
            "frequency."
        )
    return (
        "Intercomponent phase coherence (IPC, or ERPCOH) is the length of the mean, over trials, "
        f"of the unit vector of two components' phase difference. {removal} IPC was computed in "
        "the subjects who had both components, for "
        f"{joined(f'{pair} (n = {size})' for pair, size in sizes.items())}."
    )


def warnings(
    design: Design, choice: Choice, trials: pd.DataFrame, pairs: pd.DataFrame
) -> list[str]:
    if not choice.clusters:
        return [NO_CLUSTERS]
    found = _of_clusters(design, choice) + _of_plane(design) + _of_trials(trials)
    pairs_without: dict[str, list[str]] = {}
    for pair, rows in pairs[~pairs["included"]].groupby("pair", sort=False):
        whom = list_names(f"{row.subject} (no {row.lacks})" for row in rows.itertuples())
        pairs_without.setdefault(whom, []).append(str(pair))
    for whom, names in pairs_without.items():
        which = f"pair{'s' * (len(names) > 1)} {joined(names)}"
        found.append(f"Left out of the {which} for lack of a component: {whom}.")
    return found + [EVOKED_LEFT_IN] * bool(choice.pairs and not design.subtract_evoked)


def of_removal(design: Design, gaps: "xr.DataArray") -> list[str]:
    """`gaps` (condition, pair, frequency, time) is mean IPC by `mean` less that by `fitted`."""
    sizes = abs(gaps).fillna(0)
    pairs = [
        str(own["pair"].item())
        for own in sizes.transpose("pair", ...)
        if (own > MATERIAL_GAP).any()
    ]
    if not pairs:
        return []
    peak = gaps[np.unravel_index(sizes.to_numpy().argmax(), sizes.shape)]
    other, risk = "fitted", "A response that varies between trials can pass for coupling here"
    if design.fits_responses:
        other, risk = "mean", "True coupling may have been removed with a response that varies"
    change = peak.item() if design.fits_responses else -peak.item()
    when = f"{peak['time'].item():z.2f}".replace("-", "−")
    return [
        f"Coherence depends on how the event-locked part is removed, in {list_names(pairs)}. With "
        f"wavelets.evoked: {other}, it would be up to {abs(change):.2f} "
        f"{'higher' if change > 0 else 'lower'} ({peak['pair'].item()}, "
        f"{peak['condition'].item()}, {peak['frequency'].item():g} Hz, {when} s). {risk}. Run it "
        "both ways, and trust what both show."
    ]


def _of_clusters(design: Design, choice: Choice) -> list[str]:
    found = [] if choice.pairs else [NO_PAIRS]
    if design.wavelets.pairs:
        return found + [
            f"wavelets.pairs names '{name}', which is no cluster, so its pairs were skipped. "
            + suggest(name, choice.members)
            for name in choice.absent
        ]
    if choice.by_size:
        return [*found, BY_SIZE]
    if choice.absent:
        found.append(f"Pairs with {joined(choice.absent)} were skipped: there is no such cluster.")
    return found


def _of_plane(design: Design) -> list[str]:
    found, frequencies, fits = [], design.frequencies, design.fits()
    if frequencies[-1] + design.wavelets.frequency_step <= design.wavelets.frequencies[1] + 1e-6:
        found.append(f"The sampling rate limits power and coherence to {frequencies[-1]:g} Hz.")
    measured = fits.sum(axis=1) > 0
    if not measured.all():
        found.append(
            f"Nothing was measured at {_spanned(design, ~measured)} Hz, where the wavelet is too "
            "long for the epoch. Lengthen the epoch, or lower wavelets.cycles."
        )
    if (lacking := measured & ~fits[:, design.in_baseline].any(axis=1)).any():
        needed = design.bank.halves[lacking].max() / design.sfreq + design.wavelets.time_step
        found.append(
            f"There is no ERSP at {_spanned(design, lacking)} Hz, where no wavelet centred in the "
            f"baseline fits the epoch. Let the baseline reach {needed:.2f} s or more into the "
            "epoch, or lower wavelets.cycles."
        )
    return found


def _spanned(design: Design, chosen: NDArray[np.bool_]) -> str:
    ends = design.frequencies[chosen][[0, -1]]
    return " to ".join(dict.fromkeys(f"{end:g}" for end in ends))


def _of_trials(trials: pd.DataFrame) -> list[str]:
    found, used = [], trials[trials["used"] > 0]
    decomposed = trials.groupby("subject")["available"].transform("sum") > 0
    if len(few := trials[decomposed & (trials["used"] == 0)]):
        whom = list_names(f"{row.subject} ({row.condition})" for row in few.itertuples())
        found.append(f"Too few trials for power and coherence, which need {FEWEST_TRIALS}: {whom}.")
    if len(thinned := used.loc[2 * used["used"] < used["available"], "subject"].unique()):
        found.append(
            "Equalizing trial counts dropped over half of a condition's trials in "
            f"{list_names(thinned)}. The table measure_trials has the counts."
        )
    return found + [UNEQUAL] * bool((used.groupby("subject")["used"].nunique() > 1).any())
