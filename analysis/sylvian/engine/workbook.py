"""All of a result's tables in one xlsx workbook."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO

import pandas as pd

from sylvian.engine.results import Result
from sylvian.io import spreadsheets
from sylvian.io.result_tables import read_in_pieces

_ROWS_AT_ONCE = 20_000
_CONTENTS = "Contents"
_CONVENTIONS = (
    "Numbers have full precision, and an empty cell is a missing value. Excel has no infinity, so "
    "that is the text inf or -inf."
)


def write_workbook(result: Result, out: IO[bytes] | str | Path) -> None:
    """A sheet of contents, then a sheet for each table.

    A table with more rows than a sheet holds is left out whole, and the contents say so: a mean
    over part of it would look right and be wrong.
    """
    spreadsheets.write_sheets(_sheets(result), Path(out) if isinstance(out, str) else out)


def _sheets(result: Result) -> Iterator[tuple[str, spreadsheets.Rows]]:
    paths = {name: result.path / "tables" / f"{name}.tsv" for name in result.table_names}
    rows = {name: _count_rows(path) for name, path in paths.items()}
    fitting = [name for name, count in rows.items() if count <= spreadsheets.MAX_ROWS]
    sheets = dict(zip(fitting, spreadsheets.sheet_names([_CONTENTS, *fitting])[1:], strict=True))
    lines: list[list[object]] = [
        [name, sheets.get(name), count, None if name in sheets else _too_long(name)]
        for name, count in rows.items()
    ]
    notes = [*["Simulated data."] * result.summary["simulated"], _CONVENTIONS]
    lines += [[None, None, None, note] for note in notes]
    yield _CONTENTS, pd.DataFrame(lines, columns=["table", "sheet", "rows", "note"], dtype=object)
    for name, sheet in sheets.items():
        yield sheet, read_in_pieces(paths[name], _ROWS_AT_ONCE)


def _count_rows(path: Path) -> int:
    """Without parsing a table that may be too large to hold. A quoted line break is no row."""
    count, quoted = -1, False
    with path.open("rb") as stream:
        for piece in iter(partial(stream.read, 2**22), b""):
            parts = piece.split(b'"')
            count += sum(part.count(b"\n") for part in parts[quoted::2])
            quoted ^= len(parts) % 2 == 0
    return max(count, 0)


def _too_long(name: str) -> str:
    return (
        f"Not in this workbook: a sheet holds {spreadsheets.MAX_ROWS:,} rows under its header. "
        f"The whole table is tables/{name}.tsv."
    )
