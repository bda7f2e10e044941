"""A table in the form of the lateralization analysis's own connectivity.tsv."""

import re
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from sylvian.errors import InputError
from sylvian.io.inputs import Contents
from sylvian.io.tables import Table, read_table, subject_label

LABELS = ["subject", "condition", "band", "connection"]
KEYS = [*LABELS, "hemisphere", "time"]
REQUIRED = [*KEYS, "wpli"]
RANGES = {
    "wpli": (0, 1),
    "wpli_debiased": (-1, 1),
    "dpli": (0, 1),
    "psi": (-np.inf, np.inf),
    "coh": (0, 1),
    "imcoh": (-1, 1),
    "plv": (0, 1),
    "ppc": (-1, 1),
    "n_trials": (1, np.inf),
    "p_surrogate": (0, 1),
    "surrogate_median": (0, 1),
    "surrogate_95": (0, 1),
}
_ROUNDING = 1e-6  # single-precision arithmetic can step just past a bound
_HEMISPHERES = {"lh": "lh", "left": "lh", "l": "lh", "rh": "rh", "right": "rh", "r": "rh"}


def read_connectivity_table(path: Path) -> pd.DataFrame:
    """The checked table, with labels as text, numbers as float64 and times in seconds."""
    rows = _read(Path(path))[1]
    labels = rows.select_dtypes("category").columns
    return rows.astype(dict.fromkeys(labels, str)).reset_index(drop=True)


def describe_connectivity_table(path: Path) -> Contents:
    table, rows = _read(path)
    coarse = rows[rows["parent"] == ""] if "parent" in rows else rows
    flags = table.labels("simulated", str.casefold) if "simulated" in table else pd.Series([])
    return Contents(
        kind="table",
        warnings=table.warnings,
        simulated=bool(flags.isin(["true", "1", "1.0", "yes"]).any()),
        time_range=(rows["time"].min(), rows["time"].max()),
        n_rows=len(rows),
        levels={
            label: list((coarse if label == "connection" else rows)[label].unique())
            for label in LABELS
        },
        conditions_of={
            str(subject): list(conditions.unique())
            for subject, conditions in rows.groupby("subject", observed=True)["condition"]
        },
    )


def open_connectivity_table(path: Path) -> Table:
    return read_table(path, required=REQUIRED, numeric=["time", *RANGES])


def _read(path: Path) -> tuple[Table, pd.DataFrame]:
    table = open_connectivity_table(path)
    rows = parse_rows(table)
    check_complete(table.name, rows)
    return table, rows


def parse_rows(table: Table) -> pd.DataFrame:
    """Check each cell, and that no row is repeated."""
    if table.cells.empty:
        raise InputError(f"{table.name} has a header but no rows.")
    rows = pd.DataFrame(
        {"subject": table.labels("subject", lambda text: checked_label(subject_label(text)))}
        | {label: table.labels(label, checked_label) for label in LABELS[1:]}
        | {"hemisphere": table.labels("hemisphere", _hemisphere), "time": _times(table)}
    )
    for column, (low, high) in RANGES.items():
        if column not in table:
            continue
        values = table.numbers(column)
        if (outside := (values < low - _ROUNDING) | (values > high + _ROUNDING)).any():
            row = outside.idxmax()
            cause = f"{values[row]:g} is outside its range, {low:g} to {high:g}."
            raise table.error(row, column, cause)
        if column in REQUIRED:
            _check_filled(table, column, values)
        if values.notna().any():
            rows[column] = values
    if "parent" in table:
        rows["parent"] = table.labels("parent", lambda text: "" if text in ("n/a", "NA") else text)
        _check_parents(table, rows)

    _check_spellings(table, rows)
    if (repeated := rows.duplicated(KEYS)).any():
        row = repeated.idxmax()
        first = (rows[KEYS] == rows.loc[row, KEYS]).all(axis="columns").idxmax()
        raise InputError(
            f"{table.name}, rows {first} and {row} are duplicates: both hold "
            f"{_place(rows.loc[row, KEYS].to_dict())}. Keep one."
        )
    return rows


def check_complete(name: str, rows: pd.DataFrame) -> None:
    """A subject who has a condition must have all of it: every edge, hemisphere and time."""
    edges = list(rows[["band", "connection"]].drop_duplicates().itertuples(index=False))
    times = np.unique(rows["time"])
    for (subject, condition), own in rows.groupby(LABELS[:2], observed=True, sort=False):
        if len(own) == len(edges) * 2 * len(times):
            continue
        series = dict(iter(own.groupby(KEYS[2:5], observed=True)["time"]))
        for edge, hemisphere in product(edges, ("lh", "rh")):
            key = (*edge, hemisphere)
            place = _place(dict(zip(KEYS, (subject, condition, *key), strict=False)))
            if key not in series:
                raise InputError(
                    f"{name} has no rows for {place}. Each subject needs both hemispheres of "
                    "every band and connection."
                )
            if len(lacking := np.setdiff1d(times, series[key])):
                example = (rows["time"] == lacking[0]).idxmax()
                raise InputError(
                    f"{name}: {place} is missing {len(lacking)} of the {len(times)} time points, "
                    f"first {lacking[0]:.9g} s (which row {example} has). All need the same times."
                )


def checked_label(text: str) -> str:
    if text.casefold() in ("", "n/a", "#n/a"):
        raise ValueError("is missing its name. Fill it in, or remove the row.")
    if len(text) > 250 or re.search(r"[\x00-\x1f]", text):
        raise ValueError("is too long for a name, or holds a tab, line break or control code.")
    return text


def _hemisphere(text: str) -> str:
    if text.casefold() not in _HEMISPHERES:
        raise ValueError("is not a hemisphere. Write lh or rh (or left, right, L, R).")
    return _HEMISPHERES[text.casefold()]


def _times(table: Table) -> pd.Series:
    times = table.seconds("time")
    _check_filled(table, "time", times)
    distinct, codes = np.unique(times, return_inverse=True)
    if "time" in table and np.abs(distinct).max() >= 100 and (np.diff(distinct) > 0.2).all():
        raise table.error(
            times.abs().idxmax(),
            "time",
            f"{times.abs().max():g} looks like milliseconds. Give seconds, or name the column "
            "'time (ms)'.",
        )
    # 0.3 and 0.30000000000000004 are one time point.
    starts = np.diff(distinct, prepend=-np.inf) > 1e-9
    return pd.Series(distinct[starts][np.cumsum(starts) - 1][codes], times.index)


def _check_filled(table: Table, column: str, values: pd.Series) -> None:
    if values.isna().any():
        raise table.error(values.isna().idxmax(), column, "the value is missing. Fill it in.")


def _check_parents(table: Table, rows: pd.DataFrame) -> None:
    pairs = rows[["connection", "parent"]].drop_duplicates()
    coarse = set(pairs["connection"][pairs["parent"] == ""])
    seen = set()
    for row, connection, parent in pairs.itertuples():
        if connection in seen:
            raise table.error(row, "parent", f"{connection} has another parent in earlier rows.")
        if parent and parent not in coarse:
            cause = f"there are no rows for {parent!r}. Add them, or leave the parent empty."
            raise table.error(row, "parent", cause)
        seen.add(connection)


def _check_spellings(table: Table, rows: pd.DataFrame) -> None:
    """Catch `1` beside `01` and `Covert` beside `covert`, which would split one thing in two."""
    for column, other in (("subject", "condition"), ("condition", "subject")):
        seen: dict[str, str] = {}
        for label in rows[column].cat.categories:
            twin = seen.setdefault(label.casefold().lstrip("0"), label)
            if twin == label:
                continue
            here = rows[column] == label
            if set(rows[other][here]).isdisjoint(rows[other][rows[column] == twin]):
                cause = f"{label!r} looks like another spelling of {twin!r}. Write them alike."
                raise table.error(here.idxmax(), column, cause)


def _place(keys: dict[str, object]) -> str:
    return ", ".join(f"{column} {value}" for column, value in keys.items())
