"""Writing xlsx. Text is always text, and a number keeps every digit.

openpyxl rounds to 16 digits where a float needs 17, and takes minutes for a full sheet, so the few
XML parts are written here. The tests read them back with openpyxl.
"""

import math
import re
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO, Any, TypeAlias
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pandas as pd

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_ROWS = 2**20 - 1  # Excel's limit, less the header
_MAX_NAME, _MAX_TEXT = 31, 32_767
_SCHEMAS = "http://schemas.openxmlformats.org"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
# What XML cannot hold, and an underscore that would be read as the start of such a code.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\'\x00-\x1f\ud800-\U0010ffff]")
# Styles 1 and 2 have the text format, so that a label stays one when its cell is edited.
_TEXT, _HEADER = 1, 2
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2"><fill>'
    '<patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="3"><xf xfId="0"/><xf xfId="0" numFmtId="49" applyNumberFormat="1"/>'
    '<xf xfId="0" numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
    "</styleSheet>"
)


# A table, or its rows in one or more pieces.
Rows: TypeAlias = pd.DataFrame | Iterator[pd.DataFrame]


def sheet_names(wanted: Iterable[str]) -> list[str]:
    """The nearest names that Excel allows: short, distinct in any case, and without []:*?/\\."""
    names: dict[str, str] = {"history": ""}  # which Excel keeps for itself
    for name in wanted:
        stem = _NOT_IN_NAMES.sub("_", name) or "Sheet"
        name, count = stem[:_MAX_NAME], 1
        while name.casefold() in names:
            count += 1
            name = f"{stem[: _MAX_NAME - len(str(count)) - 1]}_{count}"
        names[name.casefold()] = name
    return list(names.values())[1:]


def write_sheets(sheets: Iterable[tuple[str, Rows]], out: IO[bytes] | Path) -> None:
    """A workbook of (name, rows) pairs. Only one piece is held at a time."""
    names = []
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:

        def add(path: str, pieces: Iterable[str]) -> None:
            with book.open(path, "w") as part:
                part.write(_DECLARATION.encode())
                part.writelines(piece.encode() for piece in pieces)

        for name, rows in sheets:
            names.append(name)
            add(
                f"xl/worksheets/sheet{len(names)}.xml",
                _sheet(iter([rows]) if isinstance(rows, pd.DataFrame) else rows),
            )
        for path, text in _frame(sheet_names(names)).items():
            add(path, [text])


def _sheet(pieces: Iterator[pd.DataFrame]) -> Iterator[str]:
    table, count = next(pieces), 0
    columns = "".join(
        f'<col min="{number}" max="{number}" width="{_width(name, column)}" customWidth="1"/>'
        for number, (name, column) in enumerate(table.items(), 1)
    )
    header = "".join(_text(str(name), _HEADER) for name in table.columns)
    yield (
        f'<worksheet {_MAIN}><sheetViews><sheetView workbookViewId="0"><pane ySplit="1" '
        'topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
        f"{f'<cols>{columns}</cols>' if columns else ''}<sheetData><row>{header}</row>"
    )
    for piece in chain([table], pieces):
        if (count := count + len(piece)) > MAX_ROWS:
            raise ValueError(f"A sheet holds {MAX_ROWS:,} rows, and this table has more.")
        cells = [_cells(column) for _, column in piece.items()]
        yield "".join(f"<row>{''.join(row)}</row>" for row in zip(*cells, strict=True))
    yield "</sheetData></worksheet>"


def _width(name: object, column: pd.Series) -> int:
    texts = [] if column.dtype.kind in "fiub" else column.iloc[:200].tolist()
    return min(max(10, *(len(str(text)) for text in (name, *texts))) + 2, 100)


def _cells(column: pd.Series) -> list[str]:
    if column.dtype == object:  # in which True and 1 would count as the same value
        return [_cell(value) for value in column]
    codes, values = pd.factorize(column)
    distinct = [_cell(value) for value in values.tolist()]
    return np.array([*distinct, "<c/>"], dtype=object)[codes].tolist()  # -1 is a missing value


def _cell(value: Any) -> str:
    if type(value) is float and math.isfinite(value):
        return f"<c><v>{value!r}</v></c>"
    if isinstance(value, np.generic):
        return _cell(value.item())
    if isinstance(value, bool):
        return f'<c t="b"><v>{value:d}</v></c>'
    if isinstance(value, int):
        return f"<c><v>{value}</v></c>"
    # Excel has no infinity, so that is the text inf or -inf.
    return "<c/>" if pd.isna(value) else _text(str(value), _TEXT)


def _text(text: str, style: int) -> str:
    if len(text) > _MAX_TEXT:
        text = f"{text[: _MAX_TEXT // 2 - 50]}… (cut short, as a cell holds no more)"
    coded = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
    return f'<c s="{style}" t="inlineStr"><is><t xml:space="preserve">{coded}</t></is></c>'


def _frame(names: list[str]) -> dict[str, str]:
    """The parts that make sheets a workbook."""
    parts = [("worksheet", f"worksheets/sheet{n}.xml") for n in range(1, len(names) + 1)]
    parts.append(("styles", "styles.xml"))
    types = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_TYPE}.{kind}+xml"/>'
        for kind, path in [("sheet.main", "workbook.xml"), *parts]
    )
    sheets = "".join(
        f'<sheet name={quoteattr(name)} sheetId="{number}" r:id="rId{number}"/>'
        for number, name in enumerate(names, 1)
    )
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>'
        ),
        "_rels/.rels": _relations([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _relations(parts),
        "xl/styles.xml": _STYLES,
        "xl/workbook.xml": (
            f'<workbook {_MAIN} xmlns:r="{_RELATION}"><bookViews><workbookView/></bookViews>'
            f"<sheets>{sheets}</sheets></workbook>"
        ),
    }


def _relations(parts: list[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATION}/{kind}" Target="{path}"/>'
        for number, (kind, path) in enumerate(parts, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'
