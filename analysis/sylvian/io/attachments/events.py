"""A table with a row for each event."""

import re
from collections import Counter

import pandas as pd

from sylvian.errors import InputError, list_names, suggest
from sylvian.io.attachments import columns
from sylvian.io.attachments.rows import open_table, subjects, texts
from sylvian.io.companions.bids import sidecar_role
from sylvian.io.events import is_event
from sylvian.io.inputs import Contents
from sylvian.io.readers import Files
from sylvian.io.table_layout import column_name, without_unit
from sylvian.io.tables import Table


def parse_events(table: Table, sfreq: float, name_column: str | None = None) -> pd.DataFrame:
    """`onset` and `duration` in seconds, and `name`. `sfreq` serves times given in samples."""
    column = onset_column(table)
    if column == "latency":
        raise InputError(
            f"{table.name}, column latency: it may hold seconds, milliseconds or samples. Name it "
            "'onset (s)', 'onset (ms)' or 'onset (samples)'."
        )
    in_samples = column in columns.ONSET_IN_SAMPLES
    onsets = table.numbers(column) / sfreq if in_samples else table.seconds(without_unit(column))
    rows = pd.DataFrame({"onset": onsets, "duration": _durations(table, column, onsets, sfreq)})
    rows["name"] = _names(table, name_column)
    usable = onsets.notna() & (rows["name"] != "")
    if not usable.all():
        table.warnings.append(
            f"{table.name}: {(~usable).sum()} rows with no onset or no name are left out, first "
            f"row {usable.idxmin()}."
        )
    spellings: dict[str, str] = {}
    for row, name in rows["name"][usable].drop_duplicates().items():
        if (twin := spellings.setdefault(name.casefold(), name)) != name:
            table.warnings.append(
                f"{table.name}, row {row}: {name[:60]!r} and {twin[:60]!r} differ only in letter "
                "case, and count as two events. If they are one, write them alike."
            )
            break
    return rows[usable]


def onset_column(table: Table) -> str:
    """A stated onset in any unit comes before a `time`, which may be that of another clock."""
    return table.require(("onset", *columns.ONSET_IN_SAMPLES[:3], *columns.REQUIRED["events"][0]))


def describe(files: Files) -> Contents:
    table = open_table(files.main, "events")
    rows = parse_events(table, sfreq=1.0)
    counts = dict(sorted(Counter(filter(is_event, rows["name"])).items()))
    facts = {"Events": f"{sum(counts.values()):,}", "Names": list_names(counts)}
    if len(rows):
        unit = "samples" if onset_column(table) in columns.ONSET_IN_SAMPLES else "s"
        facts["Onsets"] = f"{rows['onset'].min():.10g} to {rows['onset'].max():.10g} {unit}"
    levels = {}
    if column := table.find(columns.SUBJECT):
        levels["subject"] = list(subjects(table.only(texts(table, column) != ""), column).unique())
        facts["Subjects"] = list_names(levels["subject"])
    return Contents(
        kind="events",
        warnings=table.warnings,
        events=counts,
        n_rows=len(table.cells),
        levels=levels,
        facts=facts,
    )


def _durations(table: Table, onset: str, onsets: pd.Series, sfreq: float) -> pd.Series:
    column = table.find(columns.DURATION + columns.DURATION_IN_SAMPLES)
    is_end = column is None and without_unit(onset) != "onset"
    if is_end:  # beside an `onset`, an `offset` can also be a correction
        column = table.find(columns.OFFSET)
    if column is None:
        return onsets * 0
    if column in columns.DURATION_IN_SAMPLES:
        values = table.numbers(column) / sfreq
    else:
        values = table.seconds(without_unit(column))
        other_unit = onset.endswith("_ms") or onset in columns.ONSET_IN_SAMPLES
        if other_unit and column == without_unit(column) and (values >= 20).any():
            raise table.error(
                (values >= 20).idxmax(),
                column,
                f"the onsets are not in seconds, and this column names no unit. Name it "
                f"'{column} (s)' or '{column} (ms)'.",
            )
    durations = (values - onsets if is_end else values).fillna(0)
    if (durations < 0).any():
        raise table.error((durations < 0).idxmax(), column, "a duration cannot be negative.")
    return durations


def _names(table: Table, chosen: str | None) -> pd.Series:
    if chosen:
        parts = [column_name(part) for part in chosen.split("/")]
        for column in parts:
            if column not in table:
                hint = suggest(column, table.cells.columns)
                raise InputError(f"{table.name} has no column '{column}'. {hint}")
        cells = zip(*(texts(table, column).map(_code) for column in parts), strict=True)
        return pd.Series(["/".join(filter(None, row)) for row in cells], table.cells.index, object)

    name, code = table.find(["trial_type"]), table.find(["value"])
    if not name and not code:
        name, code = table.find(columns.EVENT_NAME), table.find(columns.EVENT_CODE)
        # BIDS fixes its columns, and stored recipes know the events of such a table as `event`.
        if (name or code) and sidecar_role(table.name) and onset_column(table).startswith("onset"):
            table.warnings.append(
                f"{table.name} has no trial_type, so all its events are named event. To name them "
                f"by its column {name or code}, set the reader option event_column to that."
            )
            name = code = None
    if not name and not code:
        return pd.Series("event", table.cells.index, dtype=object)
    types, values = texts(table, name), texts(table, code).map(_code)
    counts = values[values != ""].groupby(types).nunique()
    if mixed := [each for each, count in counts.items() if each and count > 1]:
        table.warnings.append(
            f"{table.name}: the {name} {list_names(mixed, 4)} has several values, which count as "
            f"one event. To tell them apart, set the reader option event_column to {name}/{code}."
        )
    return types.where(types != "", values)


def _code(text: str) -> str:
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)
