"""A study's subjects side by side: what is known of each, and which recordings it lacks."""

import csv
import io
import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median_high

from sylvian.engine.plan import natural_order
from sylvian.io.result_tables import protect
from sylvian_platform.models import Study, Subject
from sylvian_platform.services.details import TITLES
from sylvian_platform.services.inventory import Entry, entries_of


@dataclass(frozen=True)
class Cell:
    """One subject's runs of one task."""

    task: str  # empty for recordings that name none
    runs: int  # that are not excluded
    excluded: int
    usual: int  # 0 where none is expected

    @property
    def state(self) -> str:
        if self.runs:
            return "fewer" if self.runs < self.usual else "complete"
        if self.excluded:
            return "excluded"
        return "missing" if self.usual else "none"


@dataclass(frozen=True)
class Row:
    subject: Subject
    recordings: list[Entry]  # without empty rooms
    cells: list[Cell]
    sessions: int
    usual_sessions: int

    @property
    def guessed(self) -> bool:
        return any(each.subject_guessed for each in self.recordings)

    @property
    def simulated(self) -> bool:
        return any(each.simulated for each in self.recordings)

    @property
    def gaps(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.runs < cell.usual]

    @property
    def few_sessions(self) -> bool:
        return self.sessions < self.usual_sessions

    @property
    def incomplete(self) -> bool:
        """An excluded subject is not: nobody is waiting for its data."""
        return not self.subject.exclusion and bool(self.gaps or self.few_sessions)

    def mentions(self, words: str) -> bool:
        subject = self.subject
        values = map(as_text, subject.metadata.values())
        text = " ".join([f"sub-{subject.label}", *values, subject.notes, subject.exclusion])
        return all(word in text.casefold() for word in words.casefold().split())


@dataclass(frozen=True)
class Roster:
    rows: list[Row]
    usual: dict[str, int]  # task -> the runs that most subjects have
    usual_sessions: int

    @property
    def columns(self) -> list[str]:
        return columns_of(row.subject for row in self.rows)

    def as_tsv(self) -> str:
        """Safe to open in a spreadsheet. A subject is `sub-01`, so that it keeps its zero."""
        columns = self.columns
        added = ["notes", "exclusion", "sessions", *(f"runs_{t}".rstrip("_") for t in self.usual)]
        taken = {"participant_id", *columns}
        header = [*columns, *(f"sylvian_{name}" if name in taken else name for name in added)]
        out = io.StringIO()
        writer = csv.writer(out, delimiter="\t", lineterminator="\n")
        writer.writerow(map(_cell, ["participant_id", *header]))
        for row in self.rows:
            subject = row.subject
            values = [f"sub-{subject.label}", *map(subject.metadata.get, columns)]
            values += [subject.notes, subject.exclusion, row.sessions]
            writer.writerow(map(_cell, [*values, *(cell.runs for cell in row.cells)]))
        return out.getvalue()


def roster_of(study: Study) -> Roster:
    subjects = sorted(study.subjects.participants(), key=lambda each: natural_order(each.label))
    held: dict[str, list[Entry]] = defaultdict(list)
    by_task: dict[str, dict[str, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries_of(study):
        if entry.kind == "recordings" and entry.participant and not entry.empty_room:
            held[entry.subject].append(entry)
            by_task[entry.task][entry.subject].append(entry)
    tasks = sorted(by_task, key=lambda task: (not task, natural_order(task)))
    usual = {task: _usual(map(_count_included, by_task[task].values())) for task in tasks}
    if len(tasks) > 1 and "" in usual and len(by_task[""]) <= len(held) / 2:
        usual[""] = 0  # a few files that lack a label are not a task that the others missed
    sessions = {label: len({each.session for each in own}) for label, own in held.items()}
    usual_sessions = _usual(sessions.values())
    rows = []
    for subject in subjects:
        cells = []
        for task in tasks:
            own = by_task[task].get(subject.label, [])
            runs = _count_included(own)
            cells.append(Cell(task, runs, len(own) - runs, usual[task]))
        count = sessions.get(subject.label, 0)
        rows.append(Row(subject, held.get(subject.label, []), cells, count, usual_sessions))
    return Roster(rows, usual, usual_sessions)


def columns_of(subjects: Iterable[Subject]) -> list[str]:
    """Those that any of them has a value in, the known ones first."""
    used = {column for subject in subjects for column in subject.metadata}
    return [*(c for c in TITLES if c in used), *sorted(used - TITLES.keys(), key=natural_order)]


def as_text(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")


def _count_included(entries: Iterable[Entry]) -> int:
    return sum(not entry.excluded for entry in entries)


def _usual(counts: Iterable[int]) -> int:
    """What at least half of those have who have any."""
    return median_high([count for count in counts if count] or [0])


def _cell(value: object) -> str:
    text = " ".join(as_text(value).split()) or "n/a"
    return protect(text) if isinstance(value, str) else text
