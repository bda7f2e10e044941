"""What a file or folder holds, as plain values. Nothing that names a person is read out."""

from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd

from sylvian.errors import InputError
from sylvian.io import connectivity_table
from sylvian.io.dataset import Options, find_groups, is_bystander, open_group, share_options
from sylvian.io.formats import TABLE, parse_options
from sylvian.io.inputs import Input
from sylvian.io.readers import OtherContentsError
from sylvian.io.table_layout import without_unit
from sylvian.io.tables import Table, read_table, subject_label

_TIMES = ("time", "onset", "duration")
_SUBJECTS = ("subject", "participant_id")


def inspect_path(path: Path, options: Options = None) -> dict[str, Any]:
    """JSON values, except that a table's `rows` are a DataFrame.

    A folder's unreadable files are listed under `errors`. A single one raises `InputError`.
    """
    folder, grouping = find_groups(path)
    if not path.is_dir():
        [group] = grouping.groups
        if group.format == TABLE:
            parse_options(TABLE, options)
            return _inspect_table(path)
        return _summary(open_group(folder, group, options))

    inputs, unused = [], dict(grouping.unused)
    errors: dict[str, str] = {}
    for group, own in zip(grouping.groups, share_options(grouping, options), strict=True):
        try:
            inputs.append(_summary(open_group(folder, group, own)))
        except InputError as error:
            (unused if is_bystander(group, error) else errors)[group.main] = str(error)
    return {"kind": "folder", "inputs": inputs, "unused": unused, "errors": errors}


def _summary(source: Input) -> dict[str, Any]:
    contents = source.contents
    summary = {
        "kind": contents.kind,
        "format": source.format,
        "files": {file.path: file.role for file in source.files},
        "simulated": contents.simulated,
        "time_range": contents.time_range,
        "warnings": contents.warnings,
    }
    if contents.kind == "table":
        return summary | {"n_rows": contents.n_rows, "levels": contents.levels}
    return summary | {
        **source.model_dump(include={"subject", "session", "task", "run", "options"}),
        **contents.model_dump(include={"sfreq", "n_samples", "events", "digitized", "channels"}),
        "n_channels": len(contents.channels),
        "channel_types": dict(Counter(contents.channels.values())),
    }


def _inspect_table(path: Path) -> dict[str, Any]:
    try:
        table = connectivity_table.open_connectivity_table(path)
    except InputError as error:
        table = read_table(path)
        if set(connectivity_table.REQUIRED) <= set(map(without_unit, table.cells)):
            raise
        if table.cells.empty:
            raise InputError(f"{path.name} has no rows below its header.") from None
        if not isinstance(error, OtherContentsError):
            table.warnings.append(f"It is not a connectivity table. {error}")
        rows = _any_rows(table)
        return {"kind": "table", "format": "table", "warnings": table.warnings, "rows": rows}

    rows = connectivity_table.parse_rows(table)
    try:
        connectivity_table.check_complete(table.name, rows)
    except InputError as error:
        table.warnings.append(f"It cannot be analysed yet. {error}")
    others = [name for name in table.cells if without_unit(name) not in rows]
    rows = rows.assign(**{name: table.values(name) for name in others})
    return {"kind": "table", "format": TABLE, "warnings": table.warnings, "rows": rows}


def _any_rows(table: Table) -> pd.DataFrame:
    plain_names = [without_unit(name) for name in table.cells]
    columns = {}
    for name, plain in zip(table.cells, plain_names, strict=True):
        if name in _SUBJECTS:
            columns[name] = table.labels(name, subject_label)
        elif plain in _TIMES and plain_names.count(plain) == 1 and _holds_seconds(table, name):
            columns[plain] = table.seconds(plain)
        else:
            columns[name] = table.values(name)
    return pd.DataFrame(columns)


def _holds_seconds(table: Table, column: str) -> bool:
    """A time of day, such as 14:30, is text. Anything else must be a number."""
    return not any(":" in text for text in table.labels(column).cat.categories)
