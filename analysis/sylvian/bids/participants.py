"""participants.tsv: the known columns, and those that the user asked for."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import JsonValue

from sylvian.bids.text_files import renaming, write_json, write_tsv

OLDEST = 89  # as BIDS asks: few people are older, so their age would identify them
KNOWN_COLUMNS: dict[str, dict[str, Any]] = {
    "age": {"Description": f"Age. {OLDEST} stands for {OLDEST} or more.", "Units": "year"},
    "sex": {
        "Description": "Sex",
        "Levels": {"female": "female", "male": "male", "other": "other"},
    },
    "handedness": {
        "Description": "Handedness",
        "Levels": {"left": "left", "right": "right", "ambidextrous": "ambidextrous"},
    },
    "edinburgh": {
        "Description": "Laterality quotient of the Edinburgh Handedness Inventory, from -100 "
        "(left) to 100 (right)"
    },
    "group": {"Description": "Group"},
}

Metadata = Mapping[str, JsonValue]


def further_columns(subjects: Iterable[Metadata]) -> list[str]:
    """Those that are left out unless asked for, since they can hold anything."""
    return sorted({column for own in subjects for column in own} - KNOWN_COLUMNS.keys())


def shared_metadata(metadata: Metadata, further: Sequence[str]) -> dict[str, JsonValue]:
    """A known column keeps only values of its own kind: an age could be a birth date."""
    kept = {column: metadata.get(column) for column in ("group", *further)}
    for column in ("sex", "handedness"):
        if str(metadata.get(column)) in KNOWN_COLUMNS[column]["Levels"]:
            kept[column] = metadata[column]
    age, quotient = metadata.get("age"), metadata.get("edinburgh")
    if isinstance(age, int | float) and 0 <= age <= 150:
        kept["age"] = min(age, OLDEST)
    if isinstance(quotient, int | float) and abs(quotient) <= 100:
        kept["edinburgh"] = quotient
    return {column: value for column, value in kept.items() if value not in (None, "")}


def write_participants(root: Path, subjects: Mapping[str, Metadata]) -> None:
    known = [column for column in KNOWN_COLUMNS if any(column in own for own in subjects.values())]
    further = further_columns(subjects.values())
    titles = renaming([*KNOWN_COLUMNS, *further], column_title)
    columns = {column: column_title(titles[column]) for column in (*known, *further)}
    write_tsv(
        root / "participants.tsv",
        ["participant_id", *columns.values()],
        [[f"sub-{label}", *map(subjects[label].get, columns)] for label in sorted(subjects)],
    )
    described = {
        title: KNOWN_COLUMNS.get(column, {"Description": column})
        for column, title in columns.items()
    }
    label = {"participant_id": {"Description": "The subject's label"}}
    write_json(root / "participants.json", label | described)


def column_title(column: str) -> str:
    plain = unicodedata.normalize("NFKD", column).encode("ascii", "ignore").decode().lower()
    title = re.sub(r"[^a-z0-9]+", "_", plain).strip("_") or "column"
    return "other_id" if title == "participant_id" else title
