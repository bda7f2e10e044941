"""The rows that belong to one recording, out of a table that may cover a whole study.

The recording's file name decides, since labels given later do not change what a file holds.
"""

import re
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from sylvian.errors import InputError, list_names
from sylvian.io import names
from sylvian.io.attachments import columns, loose_label
from sylvian.io.attachments.rows import texts
from sylvian.io.companions.bids import sidecar_role
from sylvian.io.readers import OtherContentsError
from sylvian.io.tables import Table, subject_label

_CODE = re.compile(r"(?:[spr]|pp|pt|vp|id|sub|subj|subject)(\d+)")
_PARTS = {"ses": columns.SESSION, "task": ("task",), "run": columns.RUN}


def of_subject(table: Table, path: Path, main: Path) -> Table:
    """Raises `OtherContentsError` if the table is about other people."""
    column = table.find(columns.SUBJECT)
    written = texts(table, column).map(subject_label)
    listed = list(written[written != ""].unique())
    if not listed:
        return table
    claimed = _subjects_in(main)
    own = _own_labels(listed, claimed)
    about = f"{table.name}, column {column}: it has rows for {list_names(listed, 4)}"
    stated = names.entities(main.as_posix()).get("sub")
    is_named = _is_named_for(path, main)
    # In a subject's own sidecar, such a column names who spoke, or the subject of a sentence.
    is_sidecar = sidecar_role(path.name) == "events" and (
        is_named or (stated and names.entities(path.name).get("sub") == stated)
    )
    if is_sidecar and own != listed:
        table.warnings.append(f"{about}. All are used, since the table is named for the recording.")
        return table
    if len(own) == 1:
        if (written == "").any() and len(listed) > 1:
            row = (written == "").idxmax()
            raise table.error(row, str(column), "the cell names no subject. Fill it in.")
        if own != listed and (is_named or not stated):
            table.warnings.append(f"{about}. Those of {own[0]} are used, going by {main.name}.")
        return table.only(written.isin([*own, ""]))
    is_known = stated or any(map(_CODE.fullmatch, claimed))
    if len(listed) == 1 and (is_named or not is_known):
        table.warnings.append(f"{about}, and all are used, though {main.name} is not named so.")
        return table
    raise OtherContentsError(
        f"{about}, and the name {main.name} does not pick one of them. Start the recording's name "
        "with its subject, such as sub-01_, or give it a table of its own."
    )


def of_run(table: Table, onsets: pd.Series, path: Path, main: Path) -> pd.Series:
    """Which events are this recording's, where a table has several sessions, tasks or runs."""
    kept = pd.Series(True, onsets.index)
    is_named = _is_named_for(path, main)
    for key, spellings in _PARTS.items():
        if not (column := table.find(spellings)):
            continue
        values = texts(table, column)[onsets.index].map(lambda text, key=key: _part(key, text))
        filled = kept & (values != "")
        spans = onsets[filled].groupby(values).agg(["min", "max"]).sort_values("min")
        overlap = (spans["min"] < spans["max"].cummax().shift()).any()
        label = names.entities(main.as_posix()).get(key)
        # Tasks and blocks can also take turns within one recording.
        may_alternate = is_named or column in ("task", "block")
        if may_alternate and (not overlap or onsets[kept].is_monotonic_increasing):
            continue
        if label and _part(key, label) in spans.index and not (is_named and may_alternate):
            kept &= values.isin([_part(key, label), ""])
        elif is_named and column in ("task", "block"):
            table.warnings.append(
                f"{table.name}: the onsets of its {column}s overlap. All count from the start of "
                "the recording."
            )
        elif overlap or (label and len(spans)):
            raise InputError(
                f"{table.name}, column {column}: it has onsets for {list_names(spans.index, 4)}, "
                f"and the name {main.name} does not pick one of them. Give each recording a table "
                f"of its own, or put {key}-<label> in its name and not in the table's."
            )
    return kept


def _part(key: str, text: str) -> str:
    return loose_label(re.sub(rf"^(?:session|{key})[-_ ]?", "", text, flags=re.IGNORECASE))


def _subjects_in(main: Path) -> set[str]:
    """Its `sub-` label, or else the words that could be one."""
    if stated := names.entities(main.as_posix()).get("sub"):
        return {stated.casefold()}
    words = _words(names.plain_stem(main.as_posix()))
    return {word for place, word in enumerate(words) if not place or not word.isdigit()}


def _own_labels(listed: list[str], claimed: set[str]) -> list[str]:
    """A bare number is no match if the name has two: the 1 of P04_S1 may count sessions."""
    exact = [label for label in listed if label.casefold() in claimed]
    if sum(word.isdigit() or bool(_CODE.fullmatch(word)) for word in claimed) > 1:
        return [label for label in exact if not label.isdigit()]
    return exact or [label for label in listed if any(_is_alike(label, each) for each in claimed)]


def _is_alike(first: str, second: str) -> bool:
    """01 is 1 and S01, but P01 is not S01."""
    first, second = sorted((first.casefold(), second.casefold()), key=str.isdigit)
    if second.isdigit() and (code := _CODE.fullmatch(first)):
        first = code[1]
    return loose_label(first) == loose_label(second)


def _is_named_for(path: Path, main: Path) -> bool:
    def telling(words: Iterable[str]) -> list[str]:
        return [w for w in words if w not in ("meg", "eeg", "ieeg", "events", "electrodes")]

    own = telling(_words(names.plain_stem(main.as_posix())))
    return bool(own) and telling(_words(path.stem)) == own


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())
