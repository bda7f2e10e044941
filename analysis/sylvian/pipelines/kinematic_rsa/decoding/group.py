"""The group's maps of speech against rest, and their cluster tests."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.engine.notes import table_of, warnings_of
from sylvian.engine.parts import Part
from sylvian.engine.steps import StepContext, derive_seed
from sylvian.pipelines.kinematic_rsa.decoding import tables, wording
from sylvian.pipelines.kinematic_rsa.decoding.planning import SUBJECT
from sylvian.pipelines.kinematic_rsa.decoding.subject import maps_path
from sylvian.pipelines.kinematic_rsa.grid import Grid
from sylvian.stats.map_clusters import map_cluster_test
from sylvian.stats.permutations import smallest_p

CHANCE = 0.5
_AXES = {
    "accuracy": ("frequency", "time"),
    "generalization": ("train_frequency", "test_frequency"),
    "power": ("state", "frequency", "time"),
}
# Both are tested to two sides. On noise a cross-validated accuracy has a long lower tail, which
# would make a one-sided test too eager.
_TESTED = ("accuracy", "generalization")


def run(
    context: StepContext,
    *,
    subjects: list[str],
    conditions: list[str],
    grid: dict[str, Any],
    classifier: dict[str, Any],
    bands: dict[str, list[float]],
    alpha: float,
    permutations: int,
) -> None:
    part = Part(warnings=warnings_of(context, [SUBJECT.name], subjects))
    trials = table_of(context, SUBJECT.name, subjects)
    if trials.empty:
        part.methods = [wording.SKIPPED]
        part.facts["headline"] = wording.SKIPPED
        part.summary["decoding"] = {"alpha": alpha, "conditions": {}}
        part.save(context.out)
        return

    decoded = {name: own for name in conditions if len(own := _subjects_in(trials, name))}
    maps = _subject_maps(context, subjects, conditions, decoded, Grid(**grid))
    groups, clusters, about = [], [], {}
    for condition, labels in decoded.items():
        picked = maps.sel(condition=condition, subject=labels).astype(float)
        seed = derive_seed(context.seed or 0, condition)
        group, rows = _tested(picked, alpha, permutations, seed)
        groups.append(group)
        clusters += [{"condition": condition} | row for row in rows]
        n = len(labels)
        about[condition] = {"n": n, "can_pass": smallest_p(n, permutations) < alpha}
    means = xr.concat(groups, "condition", coords="different", compat="equals", join="exact")
    part.arrays = {"decoding": means, "subject_decoding": maps}
    by_subject = tables.band_means(maps["accuracy"], bands)
    part.tables = {
        "decoding": by_subject,
        "decoding_bands": tables.group_means(by_subject),
        "decoding_clusters": pd.DataFrame(clusters, columns=tables.CLUSTER_COLUMNS),
        "decoding_trials": trials,
    }
    part.summary["decoding"] = {"alpha": alpha, "conditions": about}
    part.warnings += wording.cautions(about, alpha)
    part.methods = wording.methods(part, Grid(**grid), classifier["shrinkage"], permutations)
    findings = {condition: wording.finding(part, condition) for condition in conditions}
    part.facts = {"headline": findings[next(iter(decoded))], "findings": findings}
    part.save(context.out)


def _subjects_in(trials: pd.DataFrame, condition: str) -> list[str]:
    return trials.loc[trials["condition"] == condition, "subject"].tolist()


def _subject_maps(
    context: StepContext,
    subjects: list[str],
    conditions: list[str],
    decoded: dict[str, list[str]],
    grid: Grid,
) -> xr.Dataset:
    """NaN where a subject was skipped."""
    coords: dict[str, Any] = {"subject": subjects, "condition": list(decoded)}
    coords |= {"state": ["speech", "rest"], "time": grid.times}
    coords |= dict.fromkeys(("frequency", *_AXES["generalization"]), grid.frequencies)
    maps = xr.Dataset(coords=coords)
    for name, axes in _AXES.items():
        dims = ("subject", "condition", *axes)
        maps[name] = dims, np.full([len(coords[dim]) for dim in dims], np.nan, np.float32)
    maps["power"].attrs["units"] = "dB from the frequency's mean at rest"
    for condition, labels in decoded.items():
        for label in labels:
            folder = context.output_of(SUBJECT.name, label)
            with np.load(maps_path(folder, conditions.index(condition))) as stored:
                for name in _AXES:
                    maps[name].loc[label, condition] = stored[name]
    return maps


def _tested(
    maps: xr.Dataset, alpha: float, permutations: int, seed: int
) -> tuple[xr.Dataset, list[dict[str, Any]]]:
    """One condition's means, with each point's cluster, and the clusters' rows."""
    group, rows = maps.mean("subject", keep_attrs=True).astype(np.float32), []
    for name in _TESTED:
        values = maps[name].to_numpy() - CHANCE
        found = map_cluster_test(values, permutations=permutations, seed=seed, alpha=alpha)
        group[f"{name}_cluster"] = _AXES[name], found.labels
        group[f"{name}_p"] = _AXES[name], np.append(np.nan, found.p)[found.labels]
        rows += tables.cluster_rows(group[name], found, alpha)
    return group, rows
