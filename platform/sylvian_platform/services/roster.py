"""A study's subjects side by side: what is known of each, and which recordings it lacks."""

import csv
import io
import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median_high

from django.db.models import Count, Q

from sylvian.engine.plan import natural_order
from sylvian.io.names import EMPTY_ROOM
from sylvian.io.result_tables import protect
from sylvian_platform.models import Study, Subject
from sylvian_platform.models.recordings import SIMULATED
from sylvian_platform.services.details import TITLES
from sylvian_platform.services.inventory import FACETS, KINDS, STATUSES, held_by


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
    cells: list[Cell]
    sessions: int
    usual_sessions: int
    guessed: bool
    simulated: bool

    @property
    def n_recordings(self) -> int:
        """Without empty rooms."""
        return sum(cell.runs + cell.excluded for cell in self.cells)

    @property
    def n_excluded(self) -> int:
        return sum(cell.excluded for cell in self.cells)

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
    own = held_by(study).filter(KINDS["recordings"], empty_room=False, session__isnull=False)
    own = own.exclude(session__subject__label=EMPTY_ROOM).order_by()
    groups = own.values_list(FACETS["subject"], "session", "task").annotate(
        n_held=Count("pk"),
        n_excluded=Count("pk", filter=STATUSES["excluded"]),
        n_guessed=Count("pk", filter=Q(subject_guessed=True)),
    )
    simulated = set(own.filter(SIMULATED).values_list(FACETS["subject"], flat=True).distinct())
    runs: dict[str, Counter[str]] = defaultdict(Counter)  # task -> subject -> those included
    excluded: dict[str, Counter[str]] = defaultdict(Counter)
    sessions, guessed = defaultdict(set), set()
    for label, session, task, n_held, n_excluded, n_guessed in groups:
        runs[task][label] += n_held - n_excluded
        excluded[task][label] += n_excluded
        sessions[label].add(session)
        if n_guessed:
            guessed.add(label)
    tasks = sorted(runs, key=lambda task: (not task, natural_order(task)))
    usual = {task: _usual(runs[task].values()) for task in tasks}
    if len(tasks) > 1 and "" in usual and len(runs[""]) <= len(sessions) / 2:
        usual[""] = 0  # a few files that lack a label are not a task that the others missed
    usual_sessions = _usual(map(len, sessions.values()))
    rows = []
    for subject in subjects:
        label = subject.label
        cells = [
            Cell(task, runs[task][label], excluded[task][label], usual[task]) for task in tasks
        ]
        count = len(sessions[label])
        rows.append(
            Row(subject, cells, count, usual_sessions, label in guessed, label in simulated)
        )
    return Roster(rows, usual, usual_sessions)


def columns_of(subjects: Iterable[Subject]) -> list[str]:
    """Those that any of them has a value in, the known ones first."""
    used = {column for subject in subjects for column in subject.metadata}
    return [*(c for c in TITLES if c in used), *sorted(used - TITLES.keys(), key=natural_order)]


def as_text(value: object) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(value, ensure_ascii=False).removesuffix(".0")


def _usual(counts: Iterable[int]) -> int:
    """What at least half of those have who have any."""
    return median_high([count for count in counts if count] or [0])


def _cell(value: object) -> str:
    text = " ".join(as_text(value).split()) or "n/a"
    return protect(text) if isinstance(value, str) else text
