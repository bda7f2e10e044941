"""The TSV tables that Sylvian writes, safe to open in a spreadsheet."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from sylvian.io.plain_tsv import plain_tsv

# A label such as subject 01 must not turn into the number 1. These columns are text, and so is
# any whose name ends in _label, which needs no entry here.
_LABEL_COLUMNS = (
    "subject",
    "condition",
    "band",
    "connection",
    "window",
    "test",
    "parent",
    "region",
    "contrast",
    "parcel",
    "recording",
    "channel",
    "task",
    "from_region",
    "first",
    "second",
    "label",
    "model",
    "site",
    "sensor",
    "gesture",
    "electrode",
    "pair",
    "target",
    "varied",
    "option",
)
_ROWS_AT_ONCE = 20_000
_FORMULA = re.compile(r"'*[=+\-@]")


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unprotect(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def format_table(table: pd.DataFrame) -> str:
    return "".join(_pieces(table))


def write_result_table(table: pd.DataFrame, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(_pieces(table))


def read_result_table(path: Path) -> pd.DataFrame:
    return _restored(pd.read_csv(path, **_as_written(path)))


def read_in_pieces(path: Path, rows: int) -> Iterator[pd.DataFrame]:
    """As `read_result_table`, for a table too large to hold. An empty one gives one piece."""
    with pd.read_csv(path, chunksize=rows, **_as_written(path)) as pieces:
        yield from map(_restored, pieces)


def _as_written(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        header = file.readline().split()
    # A source with no target is a place on a grid, and a map's clusters are numbered.
    named = ["source"] * (b"target" in header) + ["cluster"] * (b"map" not in header)
    named += [name.decode() for name in header if name.endswith(b"_label")]
    labels = dict.fromkeys([*_LABEL_COLUMNS, *named], str)
    return {"sep": "\t", "dtype": labels, "keep_default_na": False, "na_values": [""]}


def _pieces(table: pd.DataFrame) -> Iterator[str]:
    for start in range(0, len(table) or 1, _ROWS_AT_ONCE):
        rows, header = table.iloc[start : start + _ROWS_AT_ONCE], start == 0
        yield plain_tsv(rows, header=header) or _protected(rows).to_csv(
            sep="\t", index=False, header=header, lineterminator="\n"
        )


def _restored(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**_rewritten(table, restore=True))


def _protected(table: pd.DataFrame) -> pd.DataFrame:
    safe = table.assign(**_rewritten(table, restore=False))
    return safe.rename(columns=protect)


def _rewritten(table: pd.DataFrame, *, restore: bool) -> dict[str, pd.Series]:
    rewrite = unprotect if restore else protect
    changed = {}
    for name, column in table.select_dtypes(exclude=["number", "bool"]).items():
        texts = [value for value in column.unique() if isinstance(value, str)]
        changes = {text: rewrite(text) for text in texts if rewrite(text) != text}
        if changes:
            changed[str(name)] = column.astype(object).replace(changes)
    return changed
