"""The work. A step reads only its settings and what earlier steps left."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import signal, stats
from sylvian.pipelines.band_power.recipe import BandPowerRecipe

from sylvian.cleaning.clean_trials import CleanTrials
from sylvian.engine.notes import Notes, table_of
from sylvian.engine.parts import Part
from sylvian.engine.steps import StepContext
from sylvian.pipelines.accounting import Account
from sylvian.pipelines.joining import join, preparation
from sylvian.spectra.fourier import band_bins


def of_subject(context: StepContext, *, cleaned: str, band: list[float]) -> None:
    trials, notes = CleanTrials.load(context.needs[cleaned]), Notes()
    length = trials.n_samples // 2
    bins = band_bins(band, trials.sfreq / length)
    for condition in trials.conditions:
        power = np.zeros(2)
        for _, data in trials.batches(trials.rows(condition), trials.good(["eeg"])):
            halves = np.stack([data[..., :length], data[..., length : 2 * length]])
            power += signal.periodogram(halves, window="hann")[1][..., bins].sum(axis=(1, 2, 3))
        notes.rows.append({"condition": condition, "change": 10 * np.log10(power[1] / power[0])})
    notes.save(context.out)


def of_group(
    context: StepContext,
    *,
    recipe: dict[str, Any],
    subjects: list[str],
    simulated: bool,
    account: dict[str, Any],
    cleaning: dict[str, Any],
) -> None:
    settings, power, rows = BandPowerRecipe(**recipe), table_of(context, "power", subjects), []
    for condition in settings.conditions:
        own = power.loc[power["condition"] == condition, "change"]
        test = {"change": own.mean(), "sem": own.sem(), "p": stats.ttest_1samp(own, 0).pvalue}
        rows.append({"condition": condition} | test)
    methods = (
        f"Power at {settings.band[0]:g} to {settings.band[1]:g} Hz, over all good electrodes, was "
        f"compared between the {settings.seconds:g} s after and before each event by a t-test."
    )
    part = Part(tables={"power": power, "tests": pd.DataFrame(rows)}, methods=[methods])
    said = "In {condition}, power changed by {change:+.1f} dB (p = {p:.2g})."
    findings = [{"condition": row["condition"], "sentence": said.format(**row)} for row in rows]
    summary = {"headline": findings[0]["sentence"], "findings": findings, "subjects": subjects}
    parts, paper = [*preparation(context, subjects, cleaning, None), part], "Pfurtscheller1999"
    join(context, parts, summary, settings, Account(**account), paper, simulated=simulated)
