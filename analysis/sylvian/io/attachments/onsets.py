"""A table of when speech began in each trial."""

from pathlib import Path

import pandas as pd

from sylvian.errors import InputError
from sylvian.io.attachments import columns
from sylvian.io.attachments.rows import open_table, require_rows, subjects
from sylvian.io.inputs import Contents
from sylvian.io.readers import Files
from sylvian.io.table_layout import without_unit
from sylvian.io.tables import Table


def read_onsets(path: Path) -> pd.DataFrame:
    """`onset` in seconds (NaN for a silent trial), `subject` if it has one, and other columns."""
    return _parse(open_table(path, "onsets"))


def describe(files: Files) -> Contents:
    table = open_table(files.main, "onsets")
    rows = _parse(table)
    onsets = rows["onset"].dropna()
    facts = {
        "Onsets": f"{len(onsets):,}",
        "Median": f"{onsets.median():.3f} s",
        "Range": f"{onsets.min():.3f} to {onsets.max():.3f} s",
    }
    if len(onsets) < len(rows):
        facts["Trials with no onset"] = f"{len(rows) - len(onsets):,}"
    levels = {"subject": list(rows["subject"].unique())} if "subject" in rows else {}
    if levels:
        facts["Subjects"] = f"{len(levels['subject']):,}"
    elif index := table.find(columns.SUBJECT_INDEX):
        facts["Subjects"] = f"{rows[index].nunique():,}, by position and not by label"
    return Contents(
        kind="onsets", warnings=table.warnings, n_rows=len(rows), levels=levels, facts=facts
    )


def _parse(table: Table) -> pd.DataFrame:
    require_rows(table)
    column = table.require(columns.REQUIRED["onsets"][0])
    onsets = table.seconds(without_unit(column))
    if onsets.isna().all():
        raise InputError(f"{table.name}, column {column}: every cell is empty. Fill in the onsets.")
    if column == without_unit(column) and _look_like_milliseconds(onsets.dropna()):
        raise table.error(
            onsets.idxmax(),
            column,
            f"{onsets.max():g} looks like milliseconds. Name the column '{column} (ms)', or "
            f"'{column} (s)' if these are seconds.",
        )
    found = {"onset": onsets}
    if subject := table.find(columns.SUBJECT):
        found = {"subject": subjects(table, subject)} | found
    for other in table.cells:
        if other not in (column, subject):
            found[f"{other}_as_written" if other in found else other] = table.values(other)
    return pd.DataFrame(found)


def _look_like_milliseconds(onsets: pd.Series) -> bool:
    """Seconds since a recording began are large too, but they grow from trial to trial."""
    grows = len(onsets) > 4 and (onsets.diff().dropna() > 0).mean() > 0.8
    whole = (onsets % 1 == 0).all()
    return bool(onsets.median() >= 100 and (not grows or (whole and onsets.diff().median() >= 100)))
