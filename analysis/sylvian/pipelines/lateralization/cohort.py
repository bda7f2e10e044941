"""Every subject's connectivity in one labelled dataset, from computed steps or from a table."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sylvian.errors import InputError, list_names
from sylvian.io.connectivity_table import open_connectivity_table
from sylvian.pipelines.lateralization.checks import table_selection
from sylvian.pipelines.lateralization.edges import Edge
from sylvian.pipelines.lateralization.recipe import LateralizationRecipe
from sylvian.sources.parcels import HEMISPHERES
from sylvian.timing import TIME_DECIMALS, in_span

DIMENSIONS = ("subject", "condition", "band", "connection", "hemisphere", "time")
MEASURES = (
    *("wpli", "wpli_debiased", "dpli", "psi", "coh", "imcoh", "plv", "ppc"),
    *("p_surrogate", "surrogate_median", "surrogate_95", "n_trials"),
)
_ENDS = ("first", "second")  # the columns that say where a name with several hyphens divides


def from_steps(
    folders: Mapping[str, Sequence[Path]],
    trials: pd.DataFrame | None,
    recipe: LateralizationRecipe,
    edges: Sequence[Edge],
) -> xr.Dataset:
    """Stack the measures in each subject's step folders."""
    subjects = []
    for own in folders.values():
        measures = {}
        for folder in own:
            with np.load(folder / "measures.npz") as stored:
                measures.update(stored)
        subjects.append(measures)
    values = {
        name: np.stack([measures[name] for measures in subjects])
        for name in MEASURES
        if name in subjects[0]
    }
    if trials is not None:
        counts = trials["used"].to_numpy().reshape(len(subjects), -1, 1, 1, 1, 1)
        values["n_trials"] = np.broadcast_to(counts, values["wpli"].shape)
    levels = {
        "subject": list(folders),
        "condition": list(recipe.conditions),
        "band": list(recipe.bands),
        "time": subjects[0]["time"],
    }
    return _label(values, levels, edges, [edge.name for edge in edges])


def from_table(
    table: pd.DataFrame, recipe: LateralizationRecipe, files: Sequence[Path] = ()
) -> xr.Dataset:
    """The part of a table, read from `files`, that the recipe picks. It must have no holes."""
    table = table.assign(
        time=table["time"].round(TIME_DECIMALS),
        parent=table["parent"].astype(object).fillna("") if "parent" in table else "",
    )
    picked = table_selection(recipe)
    keep = in_span(table["time"].to_numpy(), recipe.span)
    keep = keep & ~table["subject"].isin(recipe.exclude_subjects)
    for column, wanted in picked.items():
        also = table["parent"].isin(wanted) if column == "connection" else False
        keep &= table[column].isin(wanted) | also
    table = table[keep]
    if table["time"].nunique() < 3:
        raise InputError(f"The table has under three time points in the span {list(recipe.span)}.")

    parents = dict(table[["connection", "parent"]].drop_duplicates().itertuples(index=False))
    levels = {column: picked.get(column) or list(table[column].unique()) for column in DIMENSIONS}
    levels["connection"] = sorted(parents, key=lambda name: bool(parents[name]))
    levels |= {"hemisphere": list(HEMISPHERES), "time": sorted(levels["time"])}
    shape = tuple(len(levels[column]) for column in DIMENSIONS)
    codes = [pd.Index(levels[column]).get_indexer(table[column]) for column in DIMENSIONS]
    cells = np.ravel_multi_index(codes, shape)
    _check_complete(cells, shape, levels)

    order = np.argsort(cells)
    values = {
        name: table[name].to_numpy(float)[order].reshape(shape)
        for name in MEASURES
        if name in table and table[name].notna().any()
    }
    for name in ("wpli_debiased", "dpli", "p_surrogate"):
        if name in values and np.isnan(values[name]).any():
            place = _describe(int(np.isnan(values[name]).argmax()), shape, levels)
            raise InputError(f"The table has no {name} for {place}. Fill or remove that column.")
    names = levels["connection"]
    ends = {Edge(*pair).name: pair for pair in recipe.connections}
    if _are_ambiguous(names):
        ends |= _written_ends(files)
    edges = [Edge(*ends.get(name, name.partition("-")[::2]), parents[name]) for name in names]
    return _label(values, levels, edges, names)


def to_table(cohort: xr.Dataset, simulated: bool) -> pd.DataFrame:
    """The long form that `from_table` reads."""
    measures = cohort[[name for name in MEASURES if name in cohort]]
    table = measures.reset_coords(drop=True).to_dataframe(DIMENSIONS).reset_index()
    if (cohort["scale"] == "fine").any():
        table["parent"] = table["connection"].map(cohort["parent"].to_series())
    if _are_ambiguous(cohort["connection"].to_numpy().tolist()):
        for end in _ENDS:
            table[end] = table["connection"].map(cohort[end].to_series())
    return table.assign(simulated=1) if simulated else table


def _are_ambiguous(connections: Sequence[str]) -> bool:
    return any(name.count("-") > 1 for name in connections)


def _written_ends(files: Sequence[Path]) -> dict[str, tuple[str, str]]:
    pairs: set[tuple[str, str]] = set()
    for table in map(open_connectivity_table, files):
        if all(end in table for end in _ENDS):
            pairs.update(zip(*(table.labels(end, str) for end in _ENDS), strict=True))
    return {Edge(*pair).name: pair for pair in sorted(pairs)}


def _label(
    values: Mapping[str, np.ndarray], levels: Mapping, edges: Sequence[Edge], names: Sequence[str]
) -> xr.Dataset:
    per_edge = {
        "scale": ["fine" if edge.parent else "coarse" for edge in edges],
        "parent": [edge.parent for edge in edges],
        "first": [edge.first for edge in edges],
        "second": [edge.second for edge in edges],
    }
    coordinates = {**levels, "connection": list(names), "hemisphere": list(HEMISPHERES)}
    cohort = xr.Dataset(
        {name: (DIMENSIONS, array) for name, array in values.items()},
        coordinates | {name: ("connection", labels) for name, labels in per_edge.items()},
    )
    cohort["time"].attrs["units"] = "s"
    return cohort


def _check_complete(cells: np.ndarray, shape: tuple[int, ...], levels: Mapping) -> None:
    present, repeats = np.unique(cells, return_counts=True)
    if (repeats > 1).any():
        place = _describe(int(present[repeats.argmax()]), shape, levels)
        raise InputError(f"There are two rows for {place}. Analyse one table at a time.")
    if len(present) < np.prod(shape):
        gaps = np.flatnonzero(present != np.arange(len(present)))
        place = _describe(int(gaps[0]) if len(gaps) else len(present), shape, levels)
        rows = np.bincount(present // np.prod(shape[1:]), minlength=shape[0])
        short = [levels["subject"][index] for index in np.flatnonzero(rows < np.prod(shape[1:]))]
        raise InputError(
            f"The table has no row for {place}. Every subject needs the same conditions, bands, "
            f"connections and times. Add the rows, or leave out: {list_names(short)}."
        )


def _describe(cell: int, shape: tuple[int, ...], levels: Mapping) -> str:
    indices = zip(DIMENSIONS, np.unravel_index(cell, shape), strict=True)
    return ", ".join(f"{column} {levels[column][index]}" for column, index in indices)
