"""The one reader for delimited tables, as people and spreadsheets save them."""

import re
import unicodedata
import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from sylvian.errors import InputError, list_names
from sylvian.io.readers import OtherContentsError
from sylvian.io.result_tables import unprotect
from sylvian.io.table_layout import DECIMAL_COMMA, Layout, find_layout, without_unit
from sylvian.io.text import LEGACY_ENCODING, check_size, find_encoding

MAX_TABLE_BYTES = 1_000_000_000
MAX_COLUMNS = 2000
MISSING = frozenset({"", "n/a", "na", "nan", "#n/a", "null"})
_SAMPLE_CHARACTERS = 1 << 20
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_THOUSANDS_AND_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
_MAYBE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass
class Table:
    """Cells under normalized column names. The index is the row number that a spreadsheet shows."""

    name: str
    cells: pd.DataFrame
    layout: Layout
    warnings: list[str] = field(default_factory=list)

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    def error(self, row: int, column: str, cause: str) -> InputError:
        return InputError(f"{self.name}, row {row}, column {column}: {cause}")

    def labels(self, column: str, rewrite: Callable[[str], str] = str) -> pd.Series:
        """A column as categorical text, empty where a cell is. `rewrite` may raise ValueError."""
        codes, texts = self._distinct(column)
        labels = self._each(column, codes, texts, lambda text: rewrite(unprotect(text)))
        merged, distinct = pd.factorize(np.array(labels, dtype=object))
        return pd.Series(pd.Categorical.from_codes(merged[codes], distinct), self.cells.index)

    def numbers(self, column: str) -> pd.Series:
        """A column as float64, NaN where a value is missing."""
        cells = self.cells[column]
        if cells.dtype.kind in "fiu":
            numbers = cells.astype("float64")
        else:
            codes, texts = self._distinct(column)
            commas = self.layout.decimal_comma or any(map(DECIMAL_COMMA.fullmatch, texts))
            parse = partial(self._number, commas=commas)
            parsed = np.array(self._each(column, codes, texts, parse), dtype="float64")
            numbers = pd.Series(parsed[codes], cells.index)
        if (infinite := np.isinf(numbers)).any():
            raise self.error(infinite.idxmax(), column, "the value is infinite. Give a number.")
        return numbers

    def values(self, column: str) -> pd.Series:
        """A column of unknown kind: numbers if all its cells are, else text. 01 is text."""
        texts = [text for text in self._distinct(column)[1] if text.casefold() not in MISSING]
        plain = [text.replace("−", "-").replace(",", ".") for text in texts]
        words = [text for text, own in zip(texts, plain, strict=True) if not _NUMBER.fullmatch(own)]
        if 0 < len(words) < len(texts) / 2:
            self.warnings.append(
                f"Column {column} is read as text, because {words[0][:60]!r} is not a number."
            )
        if words or any(re.fullmatch(r"0\d+", text) for text in texts):
            labels = self.labels(column)
            return labels.where(~labels.isin(["", "n/a"]))
        whole = all(re.fullmatch(r"[-+]?\d{1,15}", text) for text in plain)
        return self.numbers(column).astype("Int64" if whole else "float64")

    def seconds(self, column: str) -> pd.Series:
        """Times in seconds, from a column such as `time`, `time (s)` or `time_ms`."""
        [found] = [name for name in self.cells if without_unit(name) == column]
        return self.numbers(found) / (1000 if found.endswith("_ms") else 1)

    def _distinct(self, column: str) -> tuple[np.ndarray, list[str]]:
        codes, values = pd.factorize(self.cells[column], use_na_sentinel=False)
        return codes, ["" if pd.isna(value) else _tidy(str(value)) for value in values]

    def _each(
        self, column: str, codes: np.ndarray, texts: list[str], convert: Callable[[str], object]
    ) -> list[object]:
        converted = []
        for code, text in enumerate(texts):
            try:
                converted.append(convert(text))
            except ValueError as error:
                row = self.cells.index[np.argmax(codes == code)]
                raise self.error(
                    row, column, f"{repr(text[:60]) if text else 'the cell'} {error}"
                ) from None
        return converted

    def _number(self, text: str, *, commas: bool) -> float:
        if text.casefold() in MISSING:
            return np.nan
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
        if grouped := _THOUSANDS_AND_DECIMALS.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        if _MAYBE_THOUSANDS.fullmatch(text) and (
            "." in text if commas else "," in text and self.layout.delimiter != ";"
        ):
            raise ValueError(
                "could be a decimal or a number of thousands. Use decimal points throughout, "
                "and no thousands separator."
            )
        text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text):
            raise ValueError("is not a number. Write it like 0.25, with no unit or separator.")
        return float(text)


def subject_label(text: str) -> str:
    return re.sub(r"^sub-", "", text, flags=re.IGNORECASE)


def read_table(
    path: Path, *, required: Collection[str] = (), numeric: Collection[str] = ()
) -> Table:
    """Read a TSV or CSV file. Naming the `numeric` columns only makes a large one faster."""
    check_size(path, MAX_TABLE_BYTES, "a table")
    encoding = find_encoding(path)
    with path.open(encoding=encoding) as file:
        layout = find_layout(file.read(_SAMPLE_CHARACTERS), required)
    if layout is None:
        raise InputError(f"{path.name} holds no table. It needs a header and a row for each entry.")
    if len(layout.columns) > MAX_COLUMNS:
        raise InputError(f"{path.name} has more than the limit of {MAX_COLUMNS:,} columns.")
    _check_header(path.name, layout, required, numeric)

    cells = _read_cells(path, encoding, layout, numeric)
    table = Table(path.name, _named(path.name, cells, layout), layout)
    if encoding == LEGACY_ENCODING:
        table.warnings.append(
            f"{path.name} is not UTF-8, so it was read as Western European (Windows-1252). If "
            "names look wrong, save it as UTF-8."
        )
    return table


def _check_header(
    name: str, layout: Layout, required: Collection[str], numeric: Collection[str]
) -> None:
    present = [without_unit(column) for column in layout.columns if column]
    if missing := [column for column in required if column not in present]:
        # With most of the columns, it was meant to be such a table.
        error = OtherContentsError if len(missing) > len(required) / 2 else InputError
        raise error(
            f"{name} has no column {list_names(missing)}. Its header (row {layout.header_row}) "
            f"has: {list_names(column[:40] for column in present)}. It needs: "
            f"{list_names(required)}."
        )
    for column in (*required, *numeric):
        if present.count(column) > 1:
            raise InputError(f"{name} has {present.count(column)} {column} columns. Keep one.")


def _read_cells(
    path: Path, encoding: str, layout: Layout, numeric: Collection[str]
) -> pd.DataFrame:
    texts = [
        position
        for position, column in enumerate(layout.columns)
        if layout.decimal_comma or without_unit(column) not in numeric
    ]
    # Python's own newline handling also covers files whose lines end in a bare carriage return.
    with path.open(encoding=encoding) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)  # Table.numbers names the cell
        try:
            cells = pd.read_csv(
                file,
                sep=layout.delimiter,
                header=None,
                names=range(len(layout.columns)),
                skiprows=layout.header_row,
                dtype=dict.fromkeys(texts, object),
                keep_default_na=False,
                na_values=[""],
                skip_blank_lines=False,
                skipinitialspace=layout.delimiter != "\t",
            )
        except pd.errors.ParserError as error:
            raise _explain(path.name, str(error)) from None
    cells.index = pd.RangeIndex(len(cells)) + layout.header_row + 1
    blank = cells.index
    for position in cells:
        blank = blank[_is_blank(cells.loc[blank, position])]
    return cells.drop(blank) if len(blank) else cells


def _named(name: str, cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    last = max((place for place, column in enumerate(layout.columns) if column), default=-1)
    columns: dict[str, pd.Series] = {}
    for position, column in enumerate(layout.columns):
        if position > last and not (blank := _is_blank(cells[position])).all():
            raise _too_many_cells(name, cells.index[blank.argmin()])
        if column:
            columns[f"{column}_{position + 1}" if column in columns else column] = cells[position]
    return pd.DataFrame(columns, index=cells.index, copy=False)


def _is_blank(cells: pd.Series) -> np.ndarray:
    if cells.dtype.kind in "fiub":
        return cells.isna().to_numpy()
    codes, values = pd.factorize(cells)
    return np.array([not _tidy(str(value)) for value in values] + [True])[codes]


def _tidy(text: str) -> str:
    if text.isascii():
        return text.strip(" \t\r\n\x1a")
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").strip("\ufeff\u200b").strip()


def _explain(name: str, message: str) -> InputError:
    if found := re.search(r"fields in line (\d+)", message):
        return _too_many_cells(name, int(found[1]))
    if found := re.search(r"inside string starting at row (\d+)", message):
        return InputError(
            f"{name}, row {int(found[1]) + 1}: a quotation mark is never closed. Remove it."
        )
    return InputError(f"{name} cannot be read as a table. Save it again as TSV or CSV.")


def _too_many_cells(name: str, row: int) -> InputError:
    return InputError(
        f"{name}, row {row} has more cells than the header has names. Look for a missing name, "
        "a stray separator, or a decimal comma in a comma-separated file."
    )
