"""Reads the headline effect with the group step's own functions, and nothing else of its work."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.engine.results import Result
from sylvian.engine.steps import StepContext
from sylvian.errors import InputError
from sylvian.io.connectivity_table import read_connectivity_table
from sylvian.pipelines.lateralization import cohort as cohorts
from sylvian.pipelines.lateralization.edges import Edge
from sylvian.pipelines.lateralization.headline import tests_of
from sylvian.pipelines.lateralization.indices import add_indices
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.pipelines.lateralization.sections.behaviour.edge import with_onset
from sylvian.pipelines.lateralization.sections.setup import included
from sylvian.pipelines.lateralization.windows import CELL, samples_of
from sylvian.robustness.headline import Effect, Picks
from sylvian.stats.clusters import cluster_test


def reader(
    context: StepContext, picks: Picks, last: Mapping[str, Any]
) -> Callable[[LateralizationRecipe], Effect]:
    planned = LateralizationRecipe.model_validate(last["recipe"])
    subjects, cell = included(context, last["subjects"]), {name: picks[name] for name in CELL}
    paths = [each.path for each in context.inputs]
    if paths:
        table = pd.concat(map(read_connectivity_table, paths))
        table = table[table["subject"].isin(subjects)].reset_index(drop=True)

    @cache
    def cohort_in(span: tuple[float, float]) -> xr.Dataset:
        if paths:
            return cohorts.from_table(table, planned.model_copy(update={"span": span}), paths)
        folders = {label: [context.output_of("connectivity", label)] for label in subjects}
        return cohorts.from_steps(folders, None, planned, [Edge(**own) for own in last["edges"]])

    @cache
    def index(span: tuple[float, float], measure: str) -> xr.DataArray:
        cohort = cohort_in(span).sel(cell).drop_vars("p_surrogate", errors="ignore")
        return add_indices(cohort, measure, planned.alpha)["li"].transpose("subject", "time")

    def effect(recipe: LateralizationRecipe) -> Effect:
        li, windows = index(recipe.span, recipe.measure), with_onset(context, recipe).windows
        tests = tests_of(windows)
        if picks["test"] not in tests:
            raise InputError(f"Its windows give no test {picks['test']}.")
        names, times = tests[picks["test"]], li["time"].to_numpy()
        first, *second = (
            li.to_numpy()[:, samples_of(times, name, windows[name])].mean(axis=1) for name in names
        )
        return Effect(
            f"LI {' minus '.join(names)} ({', '.join(cell.values())})",
            "Difference in LI" if second else "LI",
            dict(zip(li.indexes["subject"], (first - sum(second)).tolist(), strict=True)),
        )

    return effect


def other_tests(result: Result, recipe: LateralizationRecipe, picks: Picks) -> dict[str, float]:
    """The tests of the same index that need no windows. Each gives its smallest p-value."""
    cell = {name: picks[name] for name in CELL}

    def smallest(table: str, column: str) -> float:
        rows = result.table(table).query("effect == 'li'")
        return float(rows.loc[(rows[CELL] == pd.Series(cell)).all(axis=1), column].min())

    shortest, flips = recipe.clusters.min_duration, recipe.clusters.permutations
    runs = f"runs of {shortest:g} s or more" if shortest else "runs of any length"
    found = {f"The two-sided cluster test over the span ({runs})": smallest("clusters", "p")}
    if shortest:
        li = result.arrays("connectivity")["li"].sel(cell).transpose("subject", "time").to_numpy()
        clusters = cluster_test(li, permutations=flips, seed=recipe.seed, alpha=recipe.alpha)
        p = min((cluster.p for cluster in clusters), default=np.nan)
        found["The same test with runs of any length"] = p
    return found | {"The t-test at each time (FDR over the span)": smallest("time_tests", "p_fdr")}
