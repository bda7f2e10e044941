"""A table with a row for each participant."""

import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from sylvian.errors import InputError, list_names
from sylvian.io.attachments import columns
from sylvian.io.attachments.naming import kind_by_name
from sylvian.io.attachments.rows import open_table, require_distinct, require_rows, subjects, texts
from sylvian.io.inputs import Contents
from sylvian.io.names import EMPTY_ROOM
from sylvian.io.readers import Files, OtherContentsError
from sylvian.io.table_layout import column_name
from sylvian.io.tables import MISSING, Table
from sylvian.io.text import read_json

_SEXES = {
    **dict.fromkeys(("f", "female", "woman", "w"), "female"),
    **dict.fromkeys(("m", "male", "man"), "male"),
    **dict.fromkeys(("o", "other", "diverse", "nonbinary"), "other"),
}
_HANDS = {
    **dict.fromkeys(("l", "left", "lh"), "left"),
    **dict.fromkeys(("r", "right", "rh"), "right"),
    **dict.fromkeys(("a", "ambi", "ambidextrous", "both", "mixed"), "ambidextrous"),
}
_PER_YEAR = {"month": 12, "week": 365.25 / 7, "day": 365.25}
_AGE_RANGE = re.compile(r"[<>]=? ?\d+|\d+ ?\+|\d\d? ?[-–] ?\d\d?")
_NUMBER = re.compile(r"[-+−]?\d*[.,]?\d+")
_MAX_AGE = 125


def read_participants(
    path: Path, explanation: Path | None = None, warnings: list[str] | None = None
) -> dict[str, dict[str, Any]]:
    """Subject -> column -> value, without empty cells. `explanation` is a participants.json.

    A cell that says something else than its column's known values is kept in `<column>_as_written`.
    """
    table = open_table(path, "participants")
    require_rows(table)
    notes = _explained(table, explanation)
    key = table.require(columns.PERSON)
    labels = subjects(table, key)
    if labels.nunique() <= len(labels) / 2 and kind_by_name(path.name) != "participants":
        raise OtherContentsError(
            f"{table.name} has several rows for each subject, so it is not a participants table."
        )
    require_distinct(table, key, labels.str.casefold())

    found: dict[str, pd.Series] = {}
    age, sex, hand, quotient, group = known = [
        table.find(names)
        for names in (columns.AGE, columns.SEX, columns.HAND, columns.QUOTIENT, columns.GROUP)
    ]
    if age:
        found |= _ages(table, age, notes.get(age, {}))
    if sex:
        found |= _words(table, sex, "sex", _SEXES, notes.get(sex, {}))
    if hand and not quotient and _holds_quotients(table, hand, notes.get(hand, {})):
        hand, quotient = None, hand
    if hand:
        found |= _words(table, hand, "handedness", _HANDS, notes.get(hand, {}))
    if quotient:
        found |= _quotients(table, quotient)
    if group:
        found["group"] = _spelled_alike(texts(table, group))
    for column in table.cells:
        if column != key and column not in known:
            found[f"{column}_as_written" if column in found else column] = table.values(column)

    if warnings is not None:
        warnings += table.warnings
    rows = pd.DataFrame(found, table.cells.index).astype(object).to_dict("index")
    return {
        label: {name: _plain(cell) for name, cell in rows[row].items() if _is_filled(cell)}
        for row, label in labels.items()
        if label != EMPTY_ROOM
    }


def describe(files: Files) -> Contents:
    warnings: list[str] = []
    people = read_participants(files.main, next(iter(files.of("metadata")), None), warnings)
    filled = dict.fromkeys(column for person in people.values() for column in person)
    return Contents(
        kind="participants",
        warnings=warnings,
        n_rows=len(people),
        levels={"subject": list(people)},
        participants=people,
        facts={"Participants": f"{len(people):,}", "Columns": list_names(filled)},
    )


def _explained(table: Table, path: Path | None) -> dict[str, dict[str, Any]]:
    try:
        notes = read_json(path) if path else {}
    except InputError as error:
        table.warnings.append(f"Its units and levels are not known. {error}")
        return {}
    return {column_name(name): note for name, note in notes.items() if isinstance(note, dict)}


def _ages(table: Table, column: str, note: Mapping[str, Any]) -> dict[str, pd.Series]:
    written = texts(table, column)
    vague = written.map(lambda text: bool(_AGE_RANGE.fullmatch(text))).astype(bool)
    unit = f"{column} {note.get('Units', '')}".casefold()
    ages = table.only(~vague).numbers(column)
    ages /= next((count for name, count in _PER_YEAR.items() if name in unit), 1)
    if (odd := (ages < 0) | (ages > _MAX_AGE)).any():
        cause = f"{ages[odd.idxmax()]:g} is not an age in years. Correct it, or write age (months)."
        raise table.error(odd.idxmax(), column, cause)
    return {"age": ages} | _as_written(table, column, "age", written[vague], "is not one age")


def _words(
    table: Table, column: str, key: str, meanings: Mapping[str, str], note: Mapping[str, Any]
) -> dict[str, pd.Series]:
    levels = note["Levels"] if isinstance(note.get("Levels"), dict) else {}

    def meaning(text: str) -> str | None:
        if text.casefold() in MISSING:
            return ""
        for word in (str(levels.get(text, "")), text):
            if found := meanings.get(re.sub(r"[\W_]|hand(ed|er)?$", "", word.casefold())):
                return found
        return None

    written = texts(table, column)
    found = written.map(meaning)
    cause = f"is not {list_names(dict.fromkeys(meanings.values()))} or n/a"
    return {key: found} | _as_written(table, column, key, written[found.isna()], cause)


def _spelled_alike(names: pd.Series) -> pd.Series:
    """Control and control are one group, under its commonest spelling."""
    spellings = {name.casefold(): name for name, _ in reversed(Counter(names).most_common())}
    return names.map(lambda name: spellings[name.casefold()])


def _holds_quotients(table: Table, column: str, note: Mapping[str, Any]) -> bool:
    filled = [text for text in texts(table, column) if text.casefold() not in MISSING]
    return "Levels" not in note and bool(filled) and all(map(_NUMBER.fullmatch, filled))


def _quotients(table: Table, column: str) -> dict[str, pd.Series]:
    values = table.numbers(column)
    if (odd := values.abs() > 100).any():
        cause = f"{values[odd.idxmax()]:g} is not a handedness quotient, which is -100 to 100."
        raise table.error(odd.idxmax(), column, cause)
    given = values.dropna()
    if 0 < given.abs().max() <= 1 and (given % 1 != 0).any():
        table.warnings.append(
            f"{table.name}, column {column}: the values lie between -1 and 1, so they were "
            "multiplied by 100 to give the quotient."
        )
        return {"edinburgh": (values * 100).round(10)}
    if 0 < given.abs().max() <= 3:
        cause = "looks like a code, not a quotient from -100 to 100"
        return _as_written(table, column, column, given, cause)
    return {"edinburgh": values}


def _as_written(
    table: Table, column: str, key: str, cells: pd.Series, cause: str
) -> dict[str, pd.Series]:
    if cells.empty:
        return {}
    row = cells.index[0]
    table.warnings.append(
        f"{table.name}, row {row}, column {column}: {texts(table, column)[row][:60]!r} {cause}. "
        f"Such cells are kept under {key}_as_written."
    )
    return {f"{key}_as_written": cells}


def _is_filled(cell: Any) -> bool:
    return not pd.isna(cell) and cell != ""


def _plain(cell: Any) -> Any:
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell
