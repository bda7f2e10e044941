"""The evoked responses of the whole cohort, as a part of the result."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from sylvian.engine.notes import notes_of, table_of, warnings_of
from sylvian.engine.parts import Part
from sylvian.engine.results import Result
from sylvian.engine.steps import StepContext, step_name
from sylvian.errors import InputError
from sylvian.evoked.muscles import first_deflection
from sylvian.evoked.responses import Responses
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.pipelines.lateralization.sections.behaviour.edge import with_onset
from sylvian.pipelines.lateralization.sections.evoked import comparing, maps, methods
from sylvian.pipelines.lateralization.sections.evoked.comparing import Group, Tests, shown_samples
from sylvian.pipelines.lateralization.sections.evoked.rejections import note_rejections
from sylvian.pipelines.lateralization.sections.setup import included
from sylvian.stats.permutations import smallest_p
from sylvian.timing import in_span

_EMG = {"title": "EMG", "unit": "µV", "factor": 1e6}
_LARGEST_EMG = 0.01  # V. A table with larger averages is in some other unit


def run(
    context: StepContext,
    *,
    subjects: list[str],
    left_out: list[str],
    conditions: list[str],
    keys: dict[str, Any],
    baseline: list[float] | None,
    with_sources: bool,
    emg_cut: dict[str, Any] | None,
) -> None:
    """`keys` are those of the recipe that matter here."""
    recipe = with_onset(context, LateralizationRecipe.model_validate(keys))
    span, equalize = recipe.span, recipe.equalize_trials
    known, subjects = list(dict.fromkeys([*subjects, *left_out])), included(context, subjects)
    tests = Tests(span, recipe.alpha, seed=int(context.seed or 0), **recipe.clusters.model_dump())
    part = Part(warnings=warnings_of(context, ["evoked"], subjects))
    noted = notes_of(context, "evoked", subjects)

    def load(key: str, whose: list[str]) -> dict[str, Responses]:
        return {s: Responses.load(context.output_of("evoked", s) / f"{key}.npz") for s in whose}

    kinds = {key: kind for own in noted.values() for key, kind in own.facts["kinds"].items()}
    whole = {key: load(key, [s for s in noted if key in noted[s].facts["kinds"]]) for key in kinds}
    brain = [_shown(key, conditions, own, span) for key, own in whole.items()]
    muscles = []
    if context.inputs:
        muscles = _from_tables(context, subjects, known, conditions, recipe, part)
    elif recorded := load("emg", [s for s in noted if noted[s].facts.get("has_emg")]):
        muscles = [_shown("emg", conditions, recorded, span)]
        part.tables["emg_trials"] = table_of(context, "evoked", subjects)
    if brain or muscles:
        _compare([*brain, *muscles], tests, part)

    def described(group: Group) -> dict[str, Any]:
        can_pass = smallest_p(len(group.subjects), tests.permutations) < tests.alpha
        return kinds.get(group.key, _EMG) | group.described() | {"can_pass": can_pass}

    if brain:
        found = _map_sensors(brain, recipe.windows, tests, part)
        if with_sources and found:
            counts = {s: min(own[s].trials) for own in whole.values() for s in own}
            times = next(iter(whole[brain[0].key].values())).times
            sources = maps.source_maps(context, counts, times, found, tests)
            part.arrays |= {"evoked_sources": sources} if sources["n"].any() else {}
        part.summary["evoked"] = {group.key: described(group) for group in brain}
        part.methods.append(methods.of_brain(part, baseline or (), equalize, tests))
    for group in muscles:
        timed = {"deflections": _deflections(group, tests), "window": recipe.emg.window}
        is_foreign = context.inputs and group.magnitudes.max() > _LARGEST_EMG
        unit = {"unit": "the table's unit", "factor": 1.0} if is_foreign else {}
        part.summary["emg"] = described(group) | unit | timed
        part.arrays["emg_subjects"] = comparing.subject_averages(group).reindex(subject=subjects)
        if emg_cut and emg_cut["reject"]:
            note_rejections(part)
        part.methods.append(methods.of_emg(part, emg_cut, equalize, tests))
    _gather_overt(context, subjects, part)
    part.save(context.out)


def _shown(
    key: str, conditions: list[str], found: dict[str, Responses], span: Sequence[float]
) -> Group:
    cut = {name: own.at(shown_samples(own.times, span)) for name, own in found.items()}
    return Group(key, conditions, cut)


def _from_tables(
    context: StepContext,
    subjects: list[str],
    known: list[str],
    conditions: list[str],
    recipe: LateralizationRecipe,
    part: Part,
) -> list[Group]:
    from sylvian.pipelines.lateralization.sections.evoked.emg_table import read_emg_averages

    span = recipe.span
    try:
        having, found, warnings = read_emg_averages(
            context.inputs, subjects, known, conditions, recipe.emg.channels
        )
        group = _shown("emg", having, found, span)
        if in_span(group.times, span).sum() < 3:
            raise InputError("under three of its times lie within the span. Times are in seconds")
    except InputError as error:
        part.warnings.append(f"The table of EMG averages was not used: {str(error).rstrip('.')}.")
        return []
    part.warnings += warnings
    return [group]


def _compare(groups: list[Group], tests: Tests, part: Part) -> None:
    rows = [row for group in groups for row in comparing.cluster_rows(group, tests)]
    part.tables["evoked_clusters"] = pd.DataFrame(rows, columns=comparing.CLUSTER_COLUMNS)
    part.tables["evoked_rms"] = pd.concat(map(comparing.rms_table, groups))
    part.tables["evoked_subjects"] = pd.concat(map(comparing.subject_table, groups))
    for group in (group for group in groups if group.alike):
        part.arrays[f"evoked_{group.key}"] = comparing.grand_average(group)


def _map_sensors(
    groups: list[Group], declared: Mapping[str, Sequence[float]], tests: Tests, part: Part
) -> list[maps.Window]:
    clusters = part.tables["evoked_clusters"]
    found = [(g, w) for g in groups for w in maps.windows_of(g, clusters, declared, tests.alpha)]
    drawn = {number: maps.topography(*pair, tests) for number, pair in enumerate(found, 1)}
    windows = [window for _, window in found]
    if windows:
        part.tables["evoked_maps"] = maps.window_table(windows)
    if placed := {number: own for number, own in drawn.items() if own is not None}:
        part.tables["evoked_topographies"] = pd.concat(placed, names=["map"]).reset_index("map")
    return windows


def _deflections(group: Group, tests: Tests) -> dict[str, dict[str, float] | None]:
    inside, stack = in_span(group.times, tests.span), group.stacked[1]
    found = {
        name: first_deflection(
            stack[:, :, index][..., inside],
            group.times[inside],
            alpha=tests.alpha,
            **tests.drawing("deflection", name),
        )
        for index, name in enumerate(group.conditions)
    }
    return {name: asdict(own) if own else None for name, own in found.items()}


def _gather_overt(context: StepContext, subjects: list[str], part: Part) -> None:
    folders: dict[str, Path] = {}
    ratios = []
    for subject in (each for each in subjects if step_name("overt", each) in context.needs):
        own = Part.load(context.output_of("overt", subject))
        part.warnings += [f"Subject {subject}: {warning}" for warning in own.warnings]
        if own.facts:
            folders[subject] = context.output_of("overt", subject)
            ratios.append({"subject": subject, **own.facts})
    if not folders:
        return
    stored = {subject: Result(folder) for subject, folder in folders.items()}
    part.tables["overt_ratios"] = pd.DataFrame(ratios)
    for name in ("overt_sensors", "overt_power"):
        tables = {subject: own.table(name) for subject, own in stored.items()}
        part.tables[name] = pd.concat(tables, names=["subject"]).reset_index("subject")
    for name in ("brain", "emg"):
        having = {s: own.arrays(name) for s, own in stored.items() if name in own.array_names}
        traces = [
            own.assign_coords(subject=("channel", [subject] * own.sizes["channel"]))
            for subject, own in having.items()
        ]
        if traces:  # subjects differ in their channels, so those are put end to end
            part.arrays[f"overt_{name}"] = xr.concat(traces, "channel", join="outer")
    part.methods.append(methods.of_overt(part))
