"""Searching, filtering and sorting what a study holds, without loading what is in each file."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from django.db.models import BooleanField, ExpressionWrapper, OuterRef, Q, QuerySet, Subquery, Sum

from sylvian.engine.plan import natural_order
from sylvian.errors import InputError
from sylvian.io.formats import TABLE
from sylvian.io.inputs import ATTACHMENTS
from sylvian.io.names import EMPTY_ROOM
from sylvian_platform.models import Recording, RecordingFile, Study
from sylvian_platform.models.recordings import SIMULATED, WARNED

KINDS = {
    "recordings": ~Q(format__in=(*ATTACHMENTS, TABLE)),
    "attachments": Q(format__in=ATTACHMENTS),
    "tables": Q(format=TABLE),
}
FACETS = {
    "subject": "session__subject__label",
    "session": "session__label",
    "task": "task",
    "format": "format",
}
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


_KEPT = Q(exclusion="") & (Q(session=None) | Q(session__subject__exclusion=""))
STATUSES = {
    "included": ~KINDS["attachments"] & _KEPT & Q(empty_room=False),
    "excluded": ~KINDS["attachments"] & ~_KEPT,
    "warnings": WARNED,
    "unconfirmed": Q(subject_guessed=True) | Q(labels_proposed=True),
    "empty-room": Q(empty_room=True),
}
_FILES = RecordingFile.objects.filter(recording=OuterRef("pk"))
_PATH = Subquery(_FILES.values("path")[:1])
_SIZE = Subquery(_FILES.order_by().values("recording").annotate(total=Sum("size")).values("total"))
ORDERS = ("subject", "name", "task", "format", "size", "created")


class Match(NamedTuple):
    """The little that is read of everything that a query finds. `entries_of` has the rest."""

    id: int
    subject: str
    session: str
    task: str
    run: str
    name: str
    excluded: bool
    unconfirmed: bool
    sorted_by: Any
    text: str  # besides its labels, and only for a search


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

    def find(self, study: Study) -> list[Match]:
        """In one query. Words and order are seen to here, since databases differ on both."""
        order = self.sort.removeprefix("-")
        by: Any = {"size": _SIZE, **FACETS}.get(order, order or "pk")
        texts: tuple[Any, ...] = (
            (_PATH, "exclusion", "session__subject__exclusion") if self.q else ()
        )
        flags = (_holds(STATUSES[status]) for status in ("excluded", "unconfirmed"))
        labels = (FACETS["subject"], FACETS["session"], "task", "run", "name")
        rows = self._admitted(study).values_list("pk", *labels, *flags, by, *texts)
        found = [Match._make((*row[:9], " ".join(row[9:]))) for row in _blanked(rows)]
        if words := self.q.casefold().split():
            found = [each for each in found if _mentions(each, words)]
        found.sort(key=_label_order)
        if order:
            found.sort(key=lambda each: _key(each.sorted_by), reverse=order != self.sort)
        return found

    def _admitted(self, study: Study) -> QuerySet[Recording]:
        held = held_by(study).filter(KINDS.get(self.kind, Q()), STATUSES.get(self.status, Q()))
        for facet, field in FACETS.items():
            wanted = getattr(self, facet)
            if wanted == NONE:
                held = held.filter(Q(**{field: ""}) | Q(**{f"{field}__isnull": True}))
            elif wanted:  # PostgreSQL refuses to compare with what no label can hold
                held = held.none() if "\0" in wanted else held.filter(**{field: wanted})
        return held


def held_by(study: Study) -> QuerySet[Recording]:
    return Recording.objects.filter(study=study, removed=None)


def entries_of(study: Study, matches: Sequence[Match] | None = None) -> list[Entry]:
    """Those of the matches, in their order, or else all. In one query."""
    held = held_by(study)
    if matches is not None:
        held = held.filter(pk__in=[each.id for each in matches])
    rows = held.values_list(
        *("pk", "name", _PATH, "format", FACETS["subject"], FACETS["session"], "task", "run"),
        *(_SIZE, "created", "exclusion", "session__subject__exclusion"),
        *("empty_room", "subject_guessed", "labels_proposed", _holds(WARNED), _holds(SIMULATED)),
    )
    entries = {row[0]: Entry(*row) for row in _blanked(rows)}
    ids = entries if matches is None else [each.id for each in matches]
    return [entries[pk] for pk in ids if pk in entries]


def _mentions(match: Match, words: list[str]) -> bool:
    labels = f"sub-{match.subject} ses-{match.session} task-{match.task} run-{match.run}"
    labels = " ".join(label for label in labels.split() if not label.endswith("-"))
    text = f"{match.text} {labels}".casefold()
    return all(word in text for word in words)


def _label_order(match: Match) -> list[Any]:
    labels = (match.subject, match.session, match.task, match.run, match.name)
    return [match.subject in ("", EMPTY_ROOM), *map(_key, labels)]


@lru_cache(maxsize=50_000)
def _key(value: Any) -> Any:
    return natural_order(value.casefold()) if isinstance(value, str) else value


def _blanked(rows: Iterable[tuple[Any, ...]]) -> Iterable[Sequence[Any]]:
    for row in rows:
        yield ["" if cell is None else cell for cell in row] if None in row else row


def _holds(condition: Q) -> ExpressionWrapper:
    return ExpressionWrapper(condition, BooleanField())
