"""The part of the methods text that leads from recordings to connectivity."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from sylvian.engine.steps import library_versions
from sylvian.errors import counted, joined
from sylvian.pipelines.accounting import Account, describe_corrections, ranged
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.recipes.base import Condition
from sylvian.references import Citations

_UNUSED_CHANNELS = {
    "bad": "marked bad",
    "absent": "that some recordings lacked",
    "flat": "that were flat",
}
_FURTHER_MEASURES = {
    "coh": "coherence",
    "imcoh": "imaginary coherence",
    "plv": "the phase-locking value",
    "ppc": "pairwise phase consistency",
}


def describe_data(facts: Mapping[str, Any], account: Account) -> str:
    sentences = describe_corrections(account)
    for kind, words in _UNUSED_CHANNELS.items():
        if counts := [count for count in facts[f"{kind}_channels"] if count]:
            sentences.append(
                f"Channels {words} were left out in {counted(len(counts), 'subject')} "
                f"({sum(counts):,} in all)."
            )
    if set(facts["bad_channels"] + facts["flat_channels"]) == {0}:
        sentences.append("No channel was left out as bad or flat.")
    if count := sum(facts["projected"]):
        sentences.append(
            f"In {counted(count, 'subject')}, the projectors that were active in any recording "
            "were applied to all recordings and to the forward model."
        )
    return " ".join(sentences)


def describe_trials(
    recipe: LateralizationRecipe, trials: pd.DataFrame, facts: Mapping[str, Any], account: Account
) -> str:
    start, stop = facts["epoch"]
    rates = facts["recorded_rates"]
    conditions = joined(
        f"{name} ({_events(name, recipe.conditions, account)})" for name in recipe.conditions
    )
    used = joined(
        f"{ranged(rows['used'])} in {name}"
        for name, rows in trials.groupby("condition", sort=False)
    )
    dropped = trials["dropped"].sum()
    sentences = [
        f"The condition{' was' if len(recipe.conditions) == 1 else 's were'} {conditions}.",
        f"Trials ran from {start:g} to {stop:g} s around each event".replace("-", "−"),
        f"and were resampled from {ranged(rates)} to {facts['sfreq']:g} Hz with a polyphase "
        "anti-aliasing filter."
        if max(rates) > facts["sfreq"] * 1.000001
        else f"at the recorded rate of {facts['sfreq']:g} Hz.",
        f"Of the {trials['found'].sum():,} trials of these conditions, {dropped or 'none'} "
        f"{'were' if dropped > 1 else 'was'} dropped for leaving the recording, being marked bad "
        + (
            "or touching a stretch marked bad."
            if recipe.cleaning == "none"
            else "or failing a cleaning step."
        ),
    ]
    if recipe.equalize_trials and len(recipe.conditions) > 1:
        sentences.append(
            "Each subject's trial counts were equalized across conditions by even thinning."
        )
    sentences.append(f"Trials per subject were {used}.")
    sentences.append(
        "Each channel was centred per recording and divided by its standard deviation within "
        "trials, pooled over conditions."
        if recipe.standardize
        else "Channels were not centred, and those of one type were scaled by one factor."
    )
    if recipe.subtract_evoked:
        sentences.append("Each condition's evoked response was subtracted from its trials.")
    return " ".join(sentences)


def describe_connectivity(recipe: LateralizationRecipe, cite: Citations) -> str:
    bands = joined(f"{name} ({low:g}–{high:g} Hz)" for name, (low, high) in recipe.bands.items())
    connections = joined(f"{first}–{second}" for first, second in recipe.connections)
    cycles = "f/2" if recipe.cycles_per_hz == 0.5 else f"{recipe.cycles_per_hz:g}f"
    text = (
        f"Coupling was measured within each hemisphere for {connections}"
        f"{', and between all pairs of their parcels' * recipe.fine}, in {bands}. Morlet wavelets "
        f"of {cycles} cycles in 1 Hz steps gave, across trials, the weighted phase lag index and "
        f"its debiased square (wPLI; {cite('Vinck2011')}) and the directed phase lag index (dPLI; "
        f"{cite('Stam2012')}), each averaged over the band"
    )
    has_slope = any(high - low + 1e-9 >= 1 for low, high in recipe.bands.values())
    text += f", and the phase slope index ({cite('Nolte2008')})." if has_slope else "."
    if further := [
        words for key, words in _FURTHER_MEASURES.items() if key in recipe.extra_measures
    ]:
        version = library_versions()["mne-connectivity"]
        text += f" MNE-Connectivity {version} gave {joined(further)} from the same wavelets."
    return text


def _events(name: str, conditions: Mapping[str, Condition], account: Account) -> str:
    """By the rules of `select_trials`."""
    names, task = conditions[name].events, conditions[name].task
    events = f"event{'s' * (len(names) > 1)} {', '.join(names)}" if names else "all events"
    if task or name in account.named_as_tasks:
        return f"{events} in the task {task or name}"
    rivals = [
        rival
        for rival, other in conditions.items()
        if other.task and not (names and other.events and set(names).isdisjoint(other.events))
    ]
    return f"{events}, except the trials of {joined(rivals)}" if rivals else events
