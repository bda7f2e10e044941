"""The records that a request names by id, all of one study."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import TypeVar

from django.db.models import Model, QuerySet

from sylvian.errors import InputError, list_names
from sylvian_platform.models import Recording, Session, Study, Subject
from sylvian_platform.models.recordings import RecordingQuerySet

Record = TypeVar("Record", bound=Model)


@dataclass(frozen=True)
class Selection:
    recordings: Collection[int] = ()  # attachments and tables too
    sessions: Collection[int] = ()
    subjects: Collection[int] = ()

    def require_any(self) -> None:
        if not (self.recordings or self.sessions or self.subjects):
            raise InputError("Nothing is selected. Select at least one item.")


def recordings_of(study: Study) -> RecordingQuerySet:
    """Removed ones too, with their labels and without the weight of their contents."""
    return (
        Recording.objects.filter(study=study)
        .select_related("session__subject")
        .defer("contents_json")
    )


def current_recordings(study: Study, ids: Iterable[int]) -> list[Recording]:
    return pick(recordings_of(study).filter(removed=None), ids, "The study has no recording")


def current_sessions(study: Study, ids: Iterable[int]) -> list[Session]:
    sessions = Session.objects.filter(subject__study=study).select_related("subject")
    return pick(sessions, ids, "The study has no session with the id")


def current_subjects(study: Study, ids: Iterable[int]) -> list[Subject]:
    return pick(study.subjects.participants(), ids, "The study has no subject with the id")


def pick(records: QuerySet[Record], ids: Iterable[int], refusal: str) -> list[Record]:
    """All of them or a refusal, which is the same for an id of another study as for none."""
    wanted = list(dict.fromkeys(ids))
    found = records.in_bulk([pk for pk in wanted if 0 < pk < 2**63])
    if unknown := [str(pk) for pk in wanted if pk not in found]:
        raise InputError(f"{refusal} {list_names(unknown)}. It may have been moved meanwhile.")
    return [found[pk] for pk in wanted]
