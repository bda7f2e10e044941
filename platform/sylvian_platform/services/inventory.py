"""Searching, filtering and sorting what a study holds, without loading what is in each file."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, OuterRef, Q, Subquery, Sum

from sylvian.engine.plan import natural_order
from sylvian.errors import InputError
from sylvian.io.formats import TABLE
from sylvian.io.inputs import ATTACHMENTS
from sylvian.io.names import EMPTY_ROOM
from sylvian_platform.models import RecordingFile, Study

KINDS = ("recordings", "attachments", "tables")
FACETS = ("subject", "session", "task", "format")
NONE = "-"  # asks for those that lack a label. No label starts with a hyphen.


@dataclass(frozen=True)
class Entry:
    """A current recording, attachment or table."""

    id: int
    name: str
    path: str
    format: str
    subject: str
    session: str
    task: str
    run: str
    size: int
    created: datetime
    exclusion: str
    subject_exclusion: str
    empty_room: bool
    subject_guessed: bool
    labels_proposed: bool
    has_warnings: bool
    simulated: bool

    @property
    def kind(self) -> str:
        if self.format in ATTACHMENTS:
            return "attachments"
        return "tables" if self.format == TABLE else "recordings"

    @property
    def excluded(self) -> bool:
        return self.kind != "attachments" and bool(self.exclusion or self.subject_exclusion)

    @property
    def unconfirmed(self) -> bool:
        return self.subject_guessed or self.labels_proposed

    @property
    def participant(self) -> str:
        return "" if self.subject == EMPTY_ROOM else self.subject


STATUSES: dict[str, Callable[[Entry], bool]] = {
    "included": lambda e: e.kind != "attachments" and not (e.excluded or e.empty_room),
    "excluded": lambda e: e.excluded,
    "warnings": lambda e: e.has_warnings,
    "unconfirmed": lambda e: e.unconfirmed,
    "empty-room": lambda e: e.empty_room,
}
ORDERS = ("subject", "name", "task", "format", "size", "created")


@dataclass(frozen=True)
class Query:
    """An empty field lets everything through."""

    kind: str = ""
    q: str = ""  # words that must all occur in the path, the labels or a reason for exclusion
    subject: str = ""
    session: str = ""
    task: str = ""
    format: str = ""
    status: str = ""
    sort: str = ""  # one of `ORDERS`, reversed by a leading hyphen

    def __post_init__(self) -> None:
        given = {"kind": self.kind, "status": self.status, "sort": self.sort.removeprefix("-")}
        for (name, value), known in zip(given.items(), (KINDS, STATUSES, ORDERS), strict=True):
            if value and value not in known:
                raise InputError(f"There is no {name} '{value}'. Choose from {', '.join(known)}.")

    def apply(self, entries: Iterable[Entry]) -> list[Entry]:
        found = sorted(filter(self._admits, entries), key=label_order)
        if order := self.sort.removeprefix("-"):
            found.sort(key=lambda e: _key(getattr(e, order)), reverse=order != self.sort)
        return found

    def _admits(self, entry: Entry) -> bool:
        for facet in ("kind", *FACETS):
            if getattr(self, facet) not in ("", getattr(entry, facet) or NONE):
                return False
        labels = f"sub-{entry.subject} ses-{entry.session} task-{entry.task} run-{entry.run}"
        labels = " ".join(label for label in labels.split() if not label.endswith("-"))
        text = f"{entry.path} {labels} {entry.exclusion} {entry.subject_exclusion}".casefold()
        has_words = all(word in text for word in self.q.casefold().split())
        return has_words and (not self.status or STATUSES[self.status](entry))


def entries_of(study: Study) -> list[Entry]:
    """In one query."""
    files = RecordingFile.objects.filter(recording=OuterRef("pk"))
    sizes = files.order_by().values("recording").annotate(total=Sum("size"))
    rows = study.recordings.filter(removed=None).values_list(
        *("pk", "name", Subquery(files.values("path")[:1]), "format"),
        *("session__subject__label", "session__label", "task", "run"),
        *(Subquery(sizes.values("total")), "created", "exclusion", "session__subject__exclusion"),
        *("empty_room", "subject_guessed", "labels_proposed"),
        *(_says('"warnings":["'), _says('"simulated":true')),
    )
    blanked: Iterable[list[Any]] = (["" if cell is None else cell for cell in row] for row in rows)
    return [Entry(*row) for row in blanked]


def label_order(entry: Entry) -> list[Any]:
    labels = (entry.subject, entry.session, entry.task, entry.run, entry.name)
    return [not entry.participant, *map(_key, labels)]


def _key(value: Any) -> Any:
    return natural_order(value.casefold()) if isinstance(value, str) else value


def _says(text: str) -> ExpressionWrapper:
    return ExpressionWrapper(Q(contents_json__contains=text), BooleanField())
