"""Where a delimited table's header is, and how its cells and decimals are marked."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice

_DELIMITERS = "\t;,|"
_SAMPLE_ROWS = 300
_UNIT = re.compile(r"_(?:in_)?(s|secs?|seconds|ms|msecs?|milliseconds)$")
# 0,25 and 12,5 can only be decimals. 1,250 could be a thousand and more.
DECIMAL_COMMA = re.compile(r"[-+−]?(?:0?,\d+|\d+,(?:\d\d?|\d{4,})|\d{4,},\d+|\d,\d+[eE][-+]?\d+)")
_DECIMAL_POINT = re.compile(r"[-+−]?(?:0\.\d+|\d+\.(?:\d\d?|\d{4,}))")


@dataclass(frozen=True)
class Layout:
    delimiter: str
    header_row: int  # counted from 1
    columns: list[str]  # empty where the header has no name
    decimal_comma: bool


def column_name(text: str) -> str:
    """` Time (ms) ` becomes `time_ms`."""
    name = "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold()))
    return _UNIT.sub(lambda unit: "_ms" if unit[1].startswith("m") else "_s", name)


def without_unit(column: str) -> str:
    return _UNIT.sub("", column)


def find_layout(sample: str, expected: Collection[str]) -> Layout | None:
    """Judge the first lines of a file. None if they hold nothing."""
    readings = [_reading(sample, delimiter, expected) for delimiter in _DELIMITERS]
    found = [reading for reading in readings if reading]
    return max(found, key=lambda reading: reading[0])[1] if found else None


def _reading(
    sample: str, delimiter: str, expected: Collection[str]
) -> tuple[tuple[float, ...], Layout] | None:
    """The layout if cells are split at `delimiter`, and how well that fits."""
    reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [[cell.strip() for cell in row] for row in islice(reader, _SAMPLE_ROWS)]
    except csv.Error:
        return None
    filled = {number: row for number, row in enumerate(rows, 1) if any(row)}
    if not filled:
        return None
    hits = {
        number: len({without_unit(column_name(cell)) for cell in row} & set(expected))
        for number, row in islice(filled.items(), 50)
    }
    header = max(hits, key=hits.__getitem__)
    if hits[header] < min(2, len(expected)) or not expected:
        header = _first_full_row(filled)
    width = len(filled[header])
    agreeing = sum(len(row) == width for row in filled.values()) / len(filled)
    body = [row for number, row in filled.items() if number > header]
    columns = [column_name(cell) for cell in filled[header]]
    columns += [""] * (max(map(len, rows[header - 1 :])) - width)
    cells = [cell for row in body for cell in row]
    commas = any(map(DECIMAL_COMMA.fullmatch, cells)) and (
        delimiter == ";" or not any(map(_DECIMAL_POINT.fullmatch, cells))
    )
    score = (hits.get(header, 0), width > 1 and agreeing > 0.3, agreeing)
    return score, Layout(delimiter, header, columns, commas)


def _first_full_row(rows: dict[int, list[str]]) -> int:
    """Titles and notes above a header fill fewer cells than the rows below it."""
    counts = {number: sum(map(bool, row)) for number, row in rows.items()}
    usual = max(Counter(counts.values()).items(), key=lambda item: item[::-1])[0]
    enough = usual if usual < 3 else max(3, usual // 2 + 1)
    return next(
        number
        for number, count in counts.items()
        if count + (not rows[number][0] and count > 1) >= enough
    )
