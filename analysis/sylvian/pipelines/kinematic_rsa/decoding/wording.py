"""Findings, cautions and methods of speech against rest. They name no subject."""

from typing import Any

import numpy as np

from sylvian.engine.parts import Part
from sylvian.errors import counted, joined
from sylvian.pipelines.accounting import ranged
from sylvian.pipelines.kinematic_rsa.grid import Grid
from sylvian.pipelines.kinematic_rsa.sites import REACH
from sylvian.stats.wording import format_p
from sylvian.timing import in_words

SKIPPED = "Speech was not decoded against rest, as too few trial sets had usable rest before them."
_MOST_NAMED = 3  # clusters


def finding(part: Part, condition: str) -> str:
    alpha, about = part.summary["decoding"]["alpha"], part.summary["decoding"]["conditions"]
    if condition not in about:
        return f"In {condition}, too few trial sets had usable rest to decode speech against it."
    bands, clusters = part.tables["decoding_bands"], part.tables["decoding_clusters"]
    own = bands[bands["condition"] == condition]
    scores = joined(f"{row.accuracy:.2f} in {row.band}" for row in own.itertuples())
    n = about[condition]["n"]
    said = (
        f"In {condition}, the accuracy of speech against rest was {scores} "
        f"(chance is 0.5; n = {counted(n, 'subject')})"
    )
    if not about[condition]["can_pass"]:
        return f"{said}, with too few subjects for a group test."
    passed = clusters.query("condition == @condition and map == 'accuracy'")
    passed = passed[(passed["p"] < alpha) & (passed["mass"] > 0)]
    if passed.empty:
        return f"{said}, and no cluster was above chance at p < {alpha:g}."
    spans = [
        f"{ranged([row.frequency_low, row.frequency_high])} Hz ({format_p(row.p)})"
        for row in passed.head(_MOST_NAMED).itertuples()
    ]
    largest = f"the largest {_MOST_NAMED} " * (len(passed) > _MOST_NAMED)
    count = counted(len(passed), "cluster")
    return f"{said}, with {count} above chance, {largest}at {joined(spans)}."


def cautions(about: dict[str, dict[str, Any]], alpha: float) -> list[str]:
    """One subject has no test to be cautioned about."""
    sizes = sorted({own["n"] for own in about.values() if own["n"] > 1 and not own["can_pass"]})
    return [
        f"With {n} subjects, no cluster of speech against rest can reach p < {alpha:g}."
        for n in sizes
    ]


def methods(part: Part, grid: Grid, shrinkage: float, permutations: int) -> list[str]:
    trials, cite = part.tables["decoding_trials"], part.cite
    epoch = in_words(grid.times[[0, -1]].tolist())
    epochs = [
        f"Speech was decoded against rest in each subject and condition. Epochs ran from {epoch} "
        f"around {ranged(trials['epochs'])} movements. Each had a rest epoch at a "
        "random time before the same trial set, with all of its wavelets in rest that was clear of "
        "tracked movements."
    ]
    is_short = trials["rest_window"] < np.round(np.ptp(grid.times), 6)
    if is_short.any():
        epochs.append(
            "Where rests were too short for a whole epoch, a window of "
            f"{ranged(trials.loc[is_short, 'rest_window'])} s was repeated along it, from a random "
            "place."
        )
    if lost := int((trials["movements"] - trials["epochs"]).sum()):
        epochs.append(
            f"Of {trials['movements'].sum():,} movements, this left out {lost:,} that lacked a "
            "whole epoch or enough rest, or whose wavelets shared samples with another trial set's."
        )
    classifier = (
        f"Power came from Morlet wavelets of f/2 cycles ({2 * REACH:.1f} s long), from "
        f"{grid.lowest} to {grid.highest} Hz in 1 Hz steps, every {grid.time_step:g} s. At each "
        f"time and frequency, a linear discriminant with equal priors and a shrinkage of "
        f"{shrinkage:g} classified the log power of {_range_of(trials['sites'], 'site')} "
        f"({cite('Treder2020')}). Its balanced accuracy was averaged over "
        f"{_range_of(trials['folds'], 'fold')} and {_range_of(trials['repeats'], 'repeat')}. "
        "Epochs overlap, so a trial set and its rest were never split between folds."
    )
    across = (
        f"For generalization ({cite('King2014')}), a discriminant was trained at each frequency "
        "and tested at every other. Its features were each site's log power in "
        f"{_range_of(trials['bins'], 'time bin')} of the "
        f"{'rest window’s latencies' if is_short.any() else 'epoch'}, standardized at each "
        "frequency on the training trials."
    )
    return [" ".join([*epochs, classifier]), " ".join([across, _tests(part, permutations)])]


def _tests(part: Part, permutations: int) -> str:
    summary = part.summary["decoding"]
    sizes = [own["n"] for own in summary["conditions"].values() if own["n"] > 1]
    if not sizes:
        return "With one subject there was no group test."
    drawn = [2 ** (n - 1) - 1 > permutations for n in sizes]
    flips = f"{permutations:,} random sign flips" if any(drawn) else "all possible sign flips"
    if any(drawn) and not all(drawn):
        flips += ", or all of them in small groups"
    return (
        f"The maps of {ranged(sizes)} subjects were compared with 0.5 by two-sided cluster "
        f"permutation tests ({part.cite('Maris2007')}). Neighbouring points of one sign that "
        f"passed a t-test at {summary['alpha']:g} formed clusters, and their summed t was compared "
        f"with the largest under {flips}. The null hypothesis was that each subject's map is "
        "symmetric about 0.5. Each map was corrected on its own."
    )


def _range_of(counts: Any, noun: str) -> str:
    return f"{ranged(counts)} {noun}{'s' * (max(counts) > 1)}"
