"""The TSV and JSON files of a dataset, and names that every reader takes from them unchanged."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

MISSING = "n/a"
# A sign before plain words, as in the events "+" and "-voice", makes a spreadsheet run nothing.
_FORMULA = re.compile(r"[=@]|[-+].*[(|!]|'+[-+=@]")
_DECIMAL_COMMA = re.compile(r"(?<!\w)(\d+),(?=\d+(?!\w))")  # mne-bids would turn 1,5 into 1.5


def portable(text: str) -> str:
    """The nearest text that Sylvian, mne-bids and a spreadsheet all read as it is written."""
    text = re.sub(r"[\x00-\x1f\x7f\x85\xa0\u2028\u2029]", " ", unicodedata.normalize("NFC", text))
    text = text.strip("\ufeff\u200b").strip()
    text = _DECIMAL_COMMA.sub(r"\1, ", text)
    misread = text.casefold() in ("", MISSING) or text.startswith('"') or _FORMULA.match(text)
    return f"_{text}" if misread else text


def renaming(names: Iterable[str], rewrite: Callable[[str], str]) -> dict[str, str]:
    """Each name's new spelling. Names that would become one are numbered."""
    wanted = {name: rewrite(name) for name in sorted(set(names))}
    taken = {name for name, new in wanted.items() if name == new}
    for name, new in wanted.items():
        if name != new:
            spellings = (new + (f" ({number})" if number > 1 else "") for number in count(1))
            wanted[name] = next(each for each in spellings if each not in taken)
            taken.add(wanted[name])
    return wanted


def write_tsv(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    write_text(path, tsv_text(columns, rows))


def tsv_text(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    return "".join("\t".join(map(_cell, row)) + "\n" for row in (columns, *rows))


def write_json(path: Path, values: Mapping[str, Any]) -> None:
    write_text(path, json.dumps(values, indent=2, ensure_ascii=False, allow_nan=False) + "\n")


def write_text(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")


def _cell(value: Any) -> str:
    if value is None or value == "" or value != value:
        return MISSING
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return portable(str(value))
