"""Having recordings assessed, and the order in which that happens."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import Case, Q, QuerySet, When
from django.db.models.functions import Now

from sylvian.io.marks import Marks
from sylvian.quality.ranking import Measures, measure
from sylvian.quality.store import REPORT, Store, store_key
from sylvian_platform.broker import Lane, wake
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, Assessment, Batch, Demo, Recording, State
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.locks import lock

# Long enough for a tab in the background, which a browser lets ask only once a minute.
_AWAITED_FOR = timedelta(seconds=90)
_AFRESH: dict[str, Any] = {"state": State.QUEUED, "error": "", "progress": 0, "attempts": 0}
_AFRESH["heartbeat"] = Now()  # since when it has waited


@dataclass(frozen=True)
class Standing:
    """A recording with its assessment, and its measures once that is done."""

    recording: Recording
    assessment: Assessment
    task_has_events: bool = True

    @cached_property
    def marks(self) -> Marks:
        return Marks.model_validate(self.recording.marks)

    @cached_property
    def measures(self) -> Measures | None:
        if self.assessment.state != State.DONE:
            return None
        summary, recording = self.assessment.summary, self.recording
        found = measure(summary, recording.contents, self.marks, empty_room=recording.empty_room)
        return replace(found, needs_events=found.needs_events and self.task_has_events)

    @property
    def bad_channels(self) -> list[str]:
        return self.marks.all_bad_channels(self.recording.contents.bad_channels)

    @property
    def set_apart(self) -> str:
        """Why analyses do not take it: "empty-room" or "excluded". Otherwise empty."""
        if self.recording.empty_room:
            return "empty-room"
        return "excluded" if self.recording.exclusion or self.recording.subject_exclusion else ""

    @property
    def store(self) -> Store:
        if self.assessment.state == State.FAILED:
            raise Conflict(f"{self.recording} could not be assessed. {self.assessment.error}")
        if self.assessment.state != State.DONE:
            raise Conflict(f"{self.recording} is still being assessed. Try again in a moment.")
        return self.assessment.store


def queue_assessment(recording: Recording) -> None:
    """Have a worker assess the recording as it reads now, unless that is done or under way."""
    if recording.contents.has_signals and not recording.removed:
        standings_of([recording])


def standing_of(recording: Recording, *, waiting: bool = False) -> Standing:
    """Queues the assessment if need be. With someone `waiting`, it goes before other work."""
    require_signals(recording)
    [standing] = standings_of([recording])
    if waiting and standing.assessment.active:
        recording.assessments.update(awaited=Now())
        wake(Lane.IMPORTS, standing.assessment.state == State.QUEUED)
    return standing


def retry_assessments(recordings: QuerySet[Recording]) -> None:
    failed = Assessment.objects.filter(recording__in=recordings, state=State.FAILED)
    wake(Lane.IMPORTS, min(failed.update(**_AFRESH), 1))


def in_line() -> QuerySet[Assessment]:
    """Those that may run now, the first foremost. Only the awaited ones run beside other work."""
    awaited = Q(awaited__gt=Now() - _AWAITED_FOR)
    in_hand = Assessment.objects.filter(state__in=IN_HAND, recording__removed=None)
    if not in_hand.exists():
        return in_hand.none()
    allowed = in_hand.filter(awaited) if other_work_in_hand() else in_hand
    firsts = (Case(When(test, then=0), default=1) for test in (awaited, Q(state=State.RUNNING)))
    return allowed.order_by(*firsts, "pk")


def other_work_in_hand() -> bool:
    kinds = (Batch.objects.all(), Demo.objects.all(), Analysis.objects.filter(paused=False))
    return any(kind.filter(state__in=IN_HAND).exists() for kind in kinds)


def require_signals(recording: Recording) -> None:
    if not recording.contents.has_signals:
        raise Conflict(f"{recording} is not a recording or epochs, so it has no quality page.")
    if recording.removed:
        raise Conflict(f"{recording} was removed or replaced, so it has no quality page.")


def standings_of(recordings: Sequence[Recording] | QuerySet[Recording]) -> list[Standing]:
    keys = {recording: store_key(recording.as_input()) for recording in recordings}
    found = _assessments(keys)
    if _lacking(keys, found):  # most pages find none, and then take no lock
        with transaction.atomic():
            lock(next(iter(keys)).study)
            lacking = _lacking(keys, _assessments(keys))
            # A worker that is at an older version loses its claim, and stops.
            Assessment.objects.bulk_create(
                [Assessment(recording=each, key=keys[each], **_AFRESH) for each in lacking],
                update_conflicts=True,
                unique_fields=["recording"],
                update_fields=["key", "claim", "summary_json", *_AFRESH],
            )
            wake(Lane.IMPORTS)
        found = _assessments(keys)
    lacking_events = [each for each in keys if not each.contents.events]
    study_id = lacking_events[0].study_id if lacking_events else 0
    bare = tasks_without_events(study_id, {each.task for each in lacking_events})
    return [Standing(each, found[each], each.task not in bare) for each in keys if each in found]


def tasks_without_events(study_id: int, tasks: set[str]) -> set[str]:
    """Those of them in which no recording has an event, as in rest or continuous speech."""
    held = Recording.objects.filter(study=study_id, task__in=tasks).with_signals()
    eventful = held.exclude(contents_json__contains='"events":{}').prefetch_related(None)
    return tasks - set(eventful.order_by().values_list("task", flat=True).distinct())


def _assessments(keys: dict[Recording, str]) -> dict[Recording, Assessment]:
    recordings = {recording.pk: recording for recording in keys}
    found = list(Assessment.objects.filter(recording__in=recordings))
    for assessment in found:
        assessment.recording = recordings[assessment.recording_id]
    return {assessment.recording: assessment for assessment in found}


def _lacking(keys: dict[Recording, str], found: dict[Recording, Assessment]) -> list[Recording]:
    def serves(job: Assessment | None, key: str) -> bool:
        if job is None or job.key != key or job.state == State.CANCELLED:
            return False
        return job.state != State.DONE or (job.store.folder / REPORT).is_file()

    return [recording for recording, key in keys.items() if not serves(found.get(recording), key)]
