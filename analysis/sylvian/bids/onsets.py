"""A table of speech onsets, under the labels of the export."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from sylvian.bids.entries import Entry
from sylvian.bids.plan import ExportPlan
from sylvian.bids.text_files import write_tsv
from sylvian.errors import InputError, list_names
from sylvian.io.attachments import columns, loose_label
from sylvian.io.attachments.onsets import read_onsets
from sylvian.io.table_layout import without_unit

_LABELS = {**dict.fromkeys(columns.SESSION, "session"), "run": "run", "task": "task"}
# Any other column may hold a name or a date.
_KEPT = {
    *columns.TRIAL,
    *columns.DURATION,
    *columns.SUBJECT_INDEX,
    *("block", "condition", "trial_type", "event", "value", "trigger", "correct", "offset"),
    *("stimulus", "item", "word", "syllable"),
}


def write_onsets(entry: Entry, plan: ExportPlan, path: Path, notes: list[str]) -> None:
    rows = read_onsets(entry.source.path)
    subjects = pd.Series(entry.subject, rows.index)
    if "subject" in rows:
        subjects = rows["subject"].map(
            {old: _new_subject(old, plan) for old in set(rows["subject"])}
        )
        if absent := int((subjects == "").sum()):
            notes.append(f"{absent:,} rows of subjects who are not in the export were left out.")
        rows, subjects = rows[subjects != ""], subjects[subjects != ""]
        if rows.empty:
            raise InputError("None of its subjects has a recording in the export.")
    table = {"subject": subjects} if "subject" in rows else {}
    table["speech_onset_s"] = rows["onset"]
    dropped = []
    for column in rows.columns.drop(["subject", "onset"], errors="ignore"):
        if column in _LABELS:
            table[column] = _relabelled(rows[column], subjects, _LABELS[column], plan)
        elif without_unit(column) in _KEPT:
            table[column] = rows[column]
        else:
            dropped.append(column)
    if dropped:
        notes.append(
            f"These columns could hold anything, and were left out: {list_names(dropped)}."
        )
    if plan.numbered and table.keys() & set(columns.SUBJECT_INDEX):
        notes.append("It counts subjects by position, and those counts are not their new numbers.")
    cells = pd.DataFrame(table).astype(object)
    write_tsv(path, list(table), cells.where(cells.notna(), None).to_numpy().tolist())
    if not np.array_equal(read_onsets(path)["onset"], rows["onset"], equal_nan=True):
        raise InputError("Its copy did not read back the same.")


def _new_subject(label: str, plan: ExportPlan) -> str:
    if label in plan.subjects:
        return plan.subjects[label]
    alike = [new for old, new in plan.subjects.items() if loose_label(old) == loose_label(label)]
    return alike[0] if len(alike) == 1 else ""


def _relabelled(cells: pd.Series, subjects: pd.Series, key: str, plan: ExportPlan) -> pd.Series:
    """Empty where no one label of the export stands for the old one."""
    known = defaultdict(set)
    for entry in plan.recordings:
        old = loose_label(getattr(entry.source, key) or "")
        for subject in ("", entry.subject):
            known[subject, old].add(getattr(entry, key))
    olds = (loose_label(str(cell).removeprefix(f"{key[:3]}-")) for cell in cells)
    found = [known[pair] for pair in zip(subjects, olds, strict=True)]
    return pd.Series([min(new) if len(new) == 1 else "" for new in found], cells.index)
