"""This section's finding, warnings and paragraph of the methods."""

from typing import Any

import pandas as pd

from sylvian.engine.parts import Part
from sylvian.errors import counted, joined
from sylvian.pipelines.lateralization.sections.detection.cohorts import COHORTS, HALVES
from sylvian.pipelines.lateralization.sections.detection.rhythms import POWER_STEP

ENOUGH = 0.8  # the customary power
_FOOLED_BY = {
    "uncoupled": "sources that were not coupled",
    "power-switch": "uncoupled sources whose power alone switched sides",
}
LIMITS = (
    "Cleaning and the channels' scales were not refitted. The sources were single dipoles in the "
    "same head model that the analysis uses, with no error of coregistration, and switched at the "
    "same moment in every trial and subject. That favours them. But they lay anywhere in the "
    "regions, some where the sensors see little, and competed with the regions' own rhythms. So a "
    "real coupling of the same strength can be harder or easier to find."
)


def percent(rate: float) -> str:
    """A count of simulated cohorts cannot show that something is certain."""
    if rate > 0.99:
        return "over 99%"
    return "under 0.1%" if rate < 0.001 else f"{rate:.{int(rate < 0.095)}%}"


def with_interval(row: Any) -> str:
    if row["rate_low"] > 0.99 or row["rate_high"] < 0.001:
        return percent(row["rate"])
    digits = int(row["rate"] < 0.095)
    low, high = (f"{100 * row[name]:.{digits}f}" for name in ("rate_low", "rate_high"))
    return f"{percent(row['rate'])} ({low}–{high}%)"


def describe(part: Part, facts: dict[str, Any], sensors: str) -> None:
    power = part.tables["detection_power"]
    power = power[power["all_trials"]]
    own = power[power["subjects"] == facts["n"]]
    part.summary["detection"] = facts | {"sentence": _finding(own, facts), "advice": _advice(power)}
    part.methods.append(_methods(facts, sensors))
    part.warnings += [
        f"With no coupling planted, the window test rejected too often: in {percent(row['rate'])} "
        f"of cohorts with {_FOOLED_BY[row['planted']]}."
        for row in own.to_dict("records")
        if row["planted"] in _FOOLED_BY and row["rate_low"] > facts["alpha"]
    ]


def _finding(own: pd.DataFrame, facts: dict[str, Any]) -> str:
    if own.empty:
        return "One subject allows no group test, so the power is only extrapolated."
    uncoupled, switching, *coupled = own.to_dict("records")
    found = joined(f"{with_interval(row)} at strength {row['strength']:g}" for row in coupled)
    some = f", if {facts['prevalence']:.0%} of subjects have it" * (facts["prevalence"] < 1)
    return (
        f"With {counted(facts['n'], 'subject')} and a mean of {uncoupled['trials']:.0f} trials, "
        f"the chance of finding a planted {facts['direction']} switch was {found}{some}. "
        f"With no coupling planted, the test found one in {with_interval(uncoupled)} of cohorts, "
        f"and in {with_interval(switching)} when only the sources’ power switched sides."
    )


def _advice(power: pd.DataFrame) -> str:
    needs = []
    for strength, rows in power[power["planted"] == "coupling"].groupby("strength"):
        enough = rows[rows["rate"] >= ENOUGH].to_dict("records")
        if enough:
            count = f"{enough[0]['subjects']}{' (extrapolated)' * enough[0]['extrapolated']}"
        else:
            count = f"more than {rows['subjects'].max()}"
        needs.append(f"{count} at strength {strength:g}")
    return f"Of the subject counts tried, the fewest that gave {ENOUGH:.0%} power: {joined(needs)}."


def _methods(facts: dict[str, Any], sensors: str) -> str:
    leader, follower = facts["regions"]
    refitted = "each region's component" if sensors else "the beamformer and the region signals"
    return (
        f"To estimate power, four dipoles were planted {facts['repeats']} times in each subject's "
        f"clean trials, at random sources of {leader} and {follower} in each hemisphere, through "
        "the subject's forward model and the same projections and scaling as the data"
        f"{', in an average reference' * (sensors == 'eeg')}. Each trial was first rotated in time "
        "by a random amount, with its ends joined by removing a line, so that the study's own "
        "effect could not differ between windows. All four sources carried a rhythm in the "
        f"{facts['band']} band with one moment (median over subjects {facts['moment_nam']:.3g} nAm "
        f"RMS), at which the median source had {facts['source_power']:g} times the band power "
        f"that the recording held along its field pattern. In the {facts['condition']} condition, "
        f"{follower} followed {leader} by {facts['lag']:g}° with a coherence of "
        f"{joined(f'{each:g}' for each in facts['strengths'])}, in one hemisphere in each of the "
        f"first two windows ({facts['direction']}), with no change in power. Two controls had no "
        "coupling: the same sources as they were, and with their power raised "
        f"{POWER_STEP}-fold in those windows. For each planting and trial count, {refitted} were "
        f"fitted anew, and the index of {facts['connection']} was computed as above. Cohorts took "
        "distinct plantings, one for each subject, and further ones of the same subjects for "
        "sizes beyond the study's (extrapolated). "
        + (facts["prevalence"] < 1)
        * f"A member had the coupling with probability {facts['prevalence']:g}. "
        + f"Power was the share in which the {'one' if facts['one_sided'] else 'two'}-sided t-test "
        f"of {facts['test']} gave p < {facts['alpha']:g} with the planted sign. In the controls "
        "any rejection counted; in the first, that rate is the test's level nearly by design. The "
        "95% Monte Carlo intervals span the estimates from "
        f"{HALVES} random halves of each subject's plantings, with {COHORTS:,} cohorts each, "
        "widened for the plantings that cohorts share. They "
        f"hold for these subjects only. {LIMITS}"
    )
