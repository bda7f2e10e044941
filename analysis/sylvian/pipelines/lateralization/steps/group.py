"""Group statistics, and everything in the result folder that is particular to this analysis."""

from collections import defaultdict
from typing import Any

import pandas as pd
import xarray as xr

from sylvian.connectivity.draws import null_draws
from sylvian.engine.notes import Notes
from sylvian.engine.results import write_arrays, write_json
from sylvian.engine.steps import StepContext, step_name
from sylvian.errors import list_names
from sylvian.io.connectivity_table import read_connectivity_table
from sylvian.io.result_tables import write_result_table
from sylvian.pipelines.accounting import Account
from sylvian.pipelines.lateralization import cohort as cohorts
from sylvian.pipelines.lateralization import over_time, parcels, windows
from sylvian.pipelines.lateralization.cautions import cautions, copied_subjects
from sylvian.pipelines.lateralization.edges import Edge
from sylvian.pipelines.lateralization.findings import describe
from sylvian.pipelines.lateralization.indices import add_indices, coarse
from sylvian.pipelines.lateralization.methods import NULL_HYPOTHESIS, write_methods
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.stats.prevalence import HPDI_MASS

Tables = dict[str, pd.DataFrame]
_FACTS_OF_EACH_SUBJECT = ("bad_channels", "absent_channels", "flat_channels", "projected")


def run(
    context: StepContext,
    *,
    recipe: dict[str, Any],
    edges: list[dict[str, str]],
    simulated: bool,
    account: dict[str, Any],
) -> None:
    settings = LateralizationRecipe.model_validate(recipe)
    notes = Notes()
    tables: Tables = {}
    if context.inputs:
        rows = [read_connectivity_table(table.path) for table in context.inputs]
        cohort = cohorts.from_table(pd.concat(rows, ignore_index=True), settings)
    else:
        cohort = _collect(context, settings, [Edge(**edge) for edge in edges], tables, notes)
    context.progress(0.1)

    cohort = add_indices(cohort, settings.measure, settings.alpha)
    tables["connectivity"] = cohorts.to_table(cohort, simulated)
    tables |= _statistics(cohort, settings, int(context.seed or 0))
    notes.warnings += cautions(cohort, settings)
    context.progress(0.4)

    space = "table" if context.inputs else settings.space
    if settings.fine and space != "table":
        tables["parcels"] = parcels.parcel_table(settings)
    if settings.fine and space == "source":
        write_arrays(parcels.cortex(settings), context.out / "arrays" / "cortex.nc")
    write_arrays(cohort, context.out / "arrays" / "connectivity.nc")
    for name, table in tables.items():
        write_result_table(table, context.out / "tables" / f"{name}.tsv")
    summary = _summary(cohort, settings, tables, space) | {"warnings": notes.warnings}
    write_json(context.out / "summary.json", summary)
    methods = write_methods(settings, cohort, tables, notes.facts, Account(**account), simulated)
    (context.out / "methods.md").write_text(methods, encoding="utf-8")


def _collect(
    context: StepContext,
    recipe: LateralizationRecipe,
    edges: list[Edge],
    tables: Tables,
    notes: Notes,
) -> xr.Dataset:
    """Gather the subjects' measures, and fill `tables` and `notes` with what their steps noted."""
    subjects = list(dict.fromkeys(name.partition("/")[2] for name in context.needs))
    warned = defaultdict(list)
    rates: set[float] = set()
    listed: dict[str, list[Any]] = {name: [] for name in ("rank", *_FACTS_OF_EACH_SUBJECT)}
    noted = {"epochs": "trials", "head-model": "head_models", "regions": "region_signals"}
    noted["connectivity"] = "trials"
    for stage, table in noted.items():
        rows = []
        for subject in (name for name in subjects if step_name(stage, name) in context.needs):
            own = Notes.load(context.output_of(stage, subject))
            rows += [{"subject": subject, **row} for row in own.rows]
            for warning in own.warnings:
                warned[warning].append(subject)
            rates.update(own.facts.pop("recorded_rates", ()))
            for name in listed.keys() & own.facts.keys():
                listed[name].append(own.facts.pop(name))
            notes.facts |= own.facts
        if rows:
            found = pd.DataFrame(rows)
            tables[table] = tables[table].merge(found) if table in tables else found
    if listed["rank"]:
        tables["head_models"]["rank"] = listed["rank"]
    notes.facts |= listed | {"recorded_rates": sorted(rates)}
    for warning, whom in warned.items():
        notes.warnings.append(f"Subject{'s' * (len(whom) > 1)} {list_names(whom)}: {warning}")

    stages = ["connectivity", *["surrogates"] * bool(recipe.surrogates.count)]
    folders = {name: [context.output_of(stage, name) for stage in stages] for name in subjects}
    return cohorts.from_steps(folders, tables["trials"], recipe, edges)


def _statistics(cohort: xr.Dataset, recipe: LateralizationRecipe, seed: int) -> Tables:
    tables = {
        "subject_windows": windows.subject_windows(cohort, recipe.windows),
        "window_tests": windows.window_tests(cohort, recipe.windows, recipe.direction),
        "time_tests": over_time.time_tests(cohort),
        "clusters": over_time.cluster_tests(cohort, recipe.clusters, recipe.alpha, seed),
    }
    if cohort.sizes["condition"] > 1:
        tables["condition_tests"] = windows.condition_tests(cohort, recipe.windows)
    if "validated" in cohort:
        timed = over_time.prevalence_over_time(cohort, recipe.alpha)
        tables["prevalence_over_time"] = timed
        tables["prevalence"] = windows.window_prevalence(timed, recipe.windows)
    return tables


def _summary(
    cohort: xr.Dataset, recipe: LateralizationRecipe, tables: Tables, space: str
) -> dict[str, Any]:
    cell = ["condition", "band", "connection"]
    findings = [
        dict(zip(cell, labels, strict=True), sentence=describe(rows, recipe.windows, recipe.alpha))
        for labels, rows in tables["window_tests"].groupby(cell, sort=False)
    ]
    if copied_subjects(cohort):
        for finding in findings:
            finding["sentence"] = (
                "Some subjects seem to be copies, which would void this test. "
                + finding["sentence"]
            )
    surrogates = None
    if "validated" in cohort:
        count, scheme = recipe.surrogates.count, recipe.surrogates.scheme
        computed = space != "table"
        surrogates = {
            "scheme": scheme if computed else None,
            "draws": null_draws(count, scheme) if computed else None,
            "null_hypothesis": NULL_HYPOTHESIS if computed else "That of the table's p-values.",
        }
    return {
        "headline": findings[0]["sentence"],
        "findings": findings,
        **{f"{name}s": coarse(cohort)[name].to_numpy().tolist() for name in ["subject", *cell]},
        "contrasts": [
            {"name": name, "first": first, "second": second}
            for name, first, second in windows.contrasts(cohort)
        ],
        "space": space,
        "windows": {name: list(window) for name, window in recipe.windows.items()},
        "expected_onset": _expected_onset(recipe),
        "surrogates": surrogates,
        "hpdi_mass": HPDI_MASS,
    }


def _expected_onset(recipe: LateralizationRecipe) -> float | None:
    first, *later = recipe.windows.values()
    if recipe.expected_onset is None and later:
        early, late = sorted([first, later[0]])
        return early[1] if early[1] == late[0] else None
    return recipe.expected_onset
