"""Put the events of a table in place of a recording's own."""

from pathlib import Path

import mne
import numpy as np
import pandas as pd

from sylvian.io.attachments import UnfitCompanionError, columns
from sylvian.io.attachments.events import onset_column, parse_events
from sylvian.io.attachments.rows import open_table
from sylvian.io.events import is_event
from sylvian.io.readers import OtherContentsError
from sylvian.io.sidecars.own_rows import of_run, of_subject
from sylvian.io.tables import Table

_LONG_PAUSE = 100  # seconds; events that far apart are more likely in another unit
_SHORT_PAUSE = 20  # milliseconds or samples; events are not closer than that


def apply_events(
    raw: mne.io.BaseRaw, path: Path, main: Path, name_column: str | None, warnings: list[str]
) -> None:
    """The file's marks of bad spans stay, and the table's are added."""
    try:
        table = of_subject(open_table(path, "events"), path, main)
    except OtherContentsError as error:
        raise UnfitCompanionError(str(error), path) from None
    sfreq = raw.info["sfreq"]
    rows = parse_events(table, sfreq, name_column)
    rows = rows[of_run(table, rows["onset"], path, main)]
    are_events = rows["name"].map(is_event).astype(bool)
    outside = are_events & ~(rows["onset"] * sfreq).round().between(0, raw.n_times - 1)
    _check_unit(table, rows["onset"][are_events], raw)
    warnings += table.warnings
    if outside.any():
        warnings.append(
            f"{table.name}: {outside.sum()} events lie outside the recording's "
            f"{raw.times[-1]:.1f} s and are left out, first row {outside.idxmax()}. Onsets are "
            "seconds from the first sample."
        )
    rows = rows[~outside]
    annotations = raw.annotations
    annotations.delete(np.flatnonzero([is_event(text) for text in annotations.description]))
    annotations.append(
        rows["onset"].to_numpy() + raw.first_time, rows["duration"].to_numpy(), list(rows["name"])
    )


def _check_unit(table: Table, onsets: pd.Series, raw: mne.io.BaseRaw) -> None:
    """Milliseconds or samples under a plain `onset` would be read as seconds."""
    column, sfreq = onset_column(table), raw.info["sfreq"]
    if column in columns.ONSET_IN_SAMPLES:
        table.warnings.append(
            f"{table.name}: onsets are samples, counted from 0 at the start of the recording."
        )
    if onsets.empty or column not in columns.ONSET:
        return
    length = raw.n_times / sfreq
    late = onsets > length
    whole = (onsets % 1 == 0).all()
    pause = np.median(np.diff(np.unique([0, *onsets]))) if onsets.any() else 0
    fitting = [
        unit for unit, rate in (("ms", 1000), ("samples", sfreq)) if onsets.max() / rate <= length
    ]
    remedy = f"Name the column '{column} (ms)', '{column} (samples)' or '{column} (s)'."
    is_sparse = pause >= (_SHORT_PAUSE if whole else _LONG_PAUSE)
    if fitting and late.mean() > 0.5 and (is_sparse or late.all()):
        raise table.error(
            late.idxmax(),
            column,
            f"{onsets[late.idxmax()]:.10g} lies after the recording's {length:.1f} s, as do most "
            f"onsets. They would fit as {' or '.join(fitting)}. {remedy}",
        )
    if whole and pause >= _LONG_PAUSE:
        table.warnings.append(
            f"{table.name}, column {column}: read as seconds, the events are {pause:g} s apart. "
            f"{remedy}"
        )
