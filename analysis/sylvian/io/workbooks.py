"""The sheets of an xlsx workbook as rows of cells."""

import re
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from datetime import date, datetime, time, timedelta
from itertools import islice, repeat
from pathlib import Path
from typing import IO, Any
from warnings import catch_warnings
from zipfile import ZipFile

import pandas as pd

from sylvian.errors import InputError
from sylvian.io.readers import OtherContentsError
from sylvian.io.table_cells import Unreadable
from sylvian.io.table_layout import MAX_COLUMNS, SAMPLE_ROWS, Layout, sheet_layout

MAX_UNPACKED_BYTES = 300_000_000
MAX_CELLS = 20_000_000  # blank ones included
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_LITERAL = r'((?:"[^"]*"|\\.)*)'
_SHOWN_AS = re.compile(rf"{_LITERAL}(0+|General|[#,0.]+){_LITERAL}")
_NOT_CALCULATED = Unreadable(
    "its formula has no stored result. Open the workbook in a spreadsheet program and save it."
)


def is_workbook(path: Path) -> bool:
    """Goes by the first bytes. Raises `OtherContentsError` for one of another kind than xlsx."""
    with path.open("rb") as file:
        start = file.read(200)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise OtherContentsError(
            f"{path.name} is an old Excel workbook (.xls), or has a password. Save it as xlsx or "
            "CSV, with no password."
        )
    if start.startswith(b"PK") and b"opendocument" in start:
        raise OtherContentsError(f"{path.name} is an OpenDocument file. Save it as xlsx or CSV.")
    return start.startswith(b"PK\x03\x04")


class Workbook:
    def __init__(self, name: str, file: IO[bytes], stack: ExitStack) -> None:
        self._name, self._file, self._stack = name, file, stack
        self._archive = ZipFile(file)
        parts = [part for part in self._archive.infolist() if "/media/" not in part.filename]
        if (size := sum(part.file_size for part in parts)) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{name} unpacks to {size / 1e6:,.0f} MB, but the limit for a workbook is "
                f"{MAX_UNPACKED_BYTES / 1e6:g} MB. Save it as CSV."
            )
        self._sheets = self._load(formulas=False)

    def layouts(self, expected: Collection[str]) -> dict[str, Layout]:
        """Of each visible sheet that holds something."""
        found = {}
        for title, sheet in self._sheets.items():
            rows = [
                [
                    str(cell or "").strip() if cell != 0 else "0"
                    for cell in _trimmed(map(_value, row))
                ]
                for row in islice(sheet.iter_rows(), SAMPLE_ROWS)
            ]
            if layout := sheet_layout(rows, expected):
                found[title] = layout
        if not found:
            raise InputError(f"{self._name} holds no table. It needs a header and rows below it.")
        return found

    def cells(self, title: str, layout: Layout) -> pd.DataFrame:
        """All below the header, with a column for each of the layout's."""
        sheet = self._sheets[title]
        source = self._archive.read(sheet._worksheet_path)  # read-only sheets hide merged cells
        merged, has_formulas = _MERGED.findall(source), bool(_FORMULA.search(source))
        del source
        written = self._load(formulas=True)[title].iter_rows() if has_formulas else repeat(())
        width, count = len(layout.columns), 0
        rows, results = [], {}
        for number, (row, typed) in enumerate(zip(sheet.iter_rows(), written, strict=False)):
            if (count := count + max(len(row), width)) > MAX_CELLS:
                raise InputError(
                    f"{self._name} has more than the limit of {MAX_CELLS:,} cells. Save it as CSV."
                )
            values = list(map(_value, row))
            for place, cell in enumerate(typed):
                if cell.data_type == "f" and row[place].data_type != "str":
                    results[number, place] = values[place]
            if number >= layout.header_row and len(_trimmed(values)) > width:
                raise InputError(
                    f"{self._name}, row {number + 1} has a cell to the right of the last column. "
                    "Give that column a name, or remove the cell."
                )
            rows.append((values + [None] * width)[:width])
        # Programs that write formulas without calculating them store nothing, or 0 for each.
        placeholders = set(results.values()) == {0} and self._asks_for_calculation()
        for (number, place), result in results.items():
            if place < width and (result is None or placeholders):
                rows[number][place] = _NOT_CALCULATED
        _fill_merged(rows, merged, layout)
        return pd.DataFrame(rows[layout.header_row :], columns=range(width), dtype=object)

    def _load(self, *, formulas: bool) -> dict[str, Any]:
        from openpyxl import load_workbook

        book = load_workbook(self._file, read_only=True, data_only=not formulas, keep_links=False)
        self._stack.callback(book.close)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state too few rows
        return {sheet.title: sheet for sheet in book.worksheets if sheet.sheet_state == "visible"}

    def _asks_for_calculation(self) -> bool:
        return bool(re.search(rb'fullCalcOnLoad="(1|true)"', self._archive.read("xl/workbook.xml")))


@contextmanager
def open_workbook(path: Path) -> Iterator[Workbook]:
    """Turns whatever a damaged file makes openpyxl raise into an `InputError`."""
    try:
        with path.open("rb") as file, ExitStack() as stack, catch_warnings(action="ignore"):
            yield Workbook(path.name, file, stack)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(
            f"{path.name} cannot be read as an xlsx workbook. It may be cut short, or another kind "
            "of archive: save it again as xlsx or CSV."
        ) from error


def _value(cell: Any) -> Any:
    """A number stays one, unless its format makes it read as something else."""
    value = cell.value
    if cell.data_type == "e" and value != "#N/A":
        return Unreadable(f"it holds the error {value}. Correct its formula, or empty it.")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime):
        return str(value.date() if value.time() == time() else value)
    if isinstance(value, date | time | timedelta):
        return str(value)
    if not isinstance(value, int | float):
        return value
    value = int(value) if value % 1 == 0 and abs(value) < 1e15 else value
    if cell.number_format != "General" and (shown := _SHOWN_AS.fullmatch(cell.number_format)):
        before, after = (re.sub(r'["\\]', "", part) for part in (shown[1], shown[3]))
        digits = len(shown[2]) if isinstance(value, int) and not shown[2].strip("0") else 0
        if digits > 1 or (before + after).strip():
            return f"{before}{str(value).zfill(digits)}{after}"
    return value


def _trimmed(values: Any) -> list[Any]:
    kept = list(values)
    while kept and (kept[-1] is None or not str(kept[-1]).strip()):
        kept.pop()
    return kept[: MAX_COLUMNS + 1]


def _fill_merged(rows: list[list[Any]], ranges: list[bytes], layout: Layout) -> None:
    """A cell that is merged downwards, such as a subject's label, holds for each of its rows."""
    from openpyxl.utils import range_boundaries

    for text in ranges:
        left, top, _, bottom = range_boundaries(text.decode())
        if layout.header_row < top <= len(rows) and left <= len(layout.columns):
            for row in rows[top:bottom]:
                row[left - 1] = rows[top - 1][left - 1]
