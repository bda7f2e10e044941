"""A study's recordings in order of quality, without reading the description of each every time."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from django.db.models import TextField
from django.db.models.functions import Cast

from sylvian.quality.ranking import Measures
from sylvian_platform.memo import Memo
from sylvian_platform.models import Recording, Study
from sylvian_platform.models.recordings import RecordingQuerySet
from sylvian_platform.services.labelled import label_order
from sylvian_platform.services.quality import Standing, standings_of, tasks_without_events

_MARKS = Cast("marks", TextField())
_JOB = ("created", "key", "state", "summary_json")
_LABELS = ("session__subject__label", "session__label", "task", "run", "name")
_measured: Memo[tuple[Measures | None]] = Memo(50_000)


class Ranked(NamedTuple):
    id: int
    labels: list[list[str | int]]  # a sort key
    set_apart: str  # as in `Standing`
    state: str
    progress: float
    measures: Measures | None


def rank_study(study: Study) -> list[Ranked]:
    """Worst first, and then those that are not assessed, which this queues."""
    held = _with_signals(study).prefetch_related(None)
    rows = held.values_list(
        *("pk", "empty_room", "exclusion", "session__subject__exclusion", "assessments__progress"),
        *_LABELS,
        _MARKS,
        *(f"assessments__{field}" for field in _JOB),
    )
    ranked, unknown, tasks = [], {}, {}
    for pk, empty_room, own, subjects, progress, *rest in rows:
        labels, (marks, *job) = rest[: len(_LABELS)], rest[len(_LABELS) :]
        apart = "empty-room" if empty_room else "excluded" if own or subjects else ""
        tasks[pk] = labels[_LABELS.index("task")]
        place = (pk, label_order(*labels), apart)
        if found := _measured.find(_version(pk, empty_room, marks, job)):
            ranked.append(Ranked(*place, job[_JOB.index("state")], progress, *found))
        else:
            unknown[pk] = place
    for each in standings_in(study, list(unknown)):
        job = each.assessment
        ranked.append(Ranked(*unknown[each.recording.pk], job.state, job.progress, each.measures))
    ranked = _with_need_of_events(study, ranked, tasks)
    ranked.sort(key=lambda each: (each.labels, each.id))
    return sorted(
        ranked, key=lambda each: each.measures.badness if each.measures else (-1, 0), reverse=True
    )


def standings_in(study: Study, ids: Sequence[int]) -> list[Standing]:
    """In the order of the ids, without any that has gone meanwhile."""
    chosen = _with_signals(study).filter(pk__in=ids).annotate(marks_text=_MARKS)
    found = {each.recording.pk: each for each in standings_of(chosen)}
    for pk, each in found.items():
        job = [getattr(each.assessment, field) for field in _JOB]
        marks = vars(each.recording)["marks_text"]
        _measured.keep(_version(pk, each.recording.empty_room, marks, job), (each.measures,))
    return [found[pk] for pk in ids if pk in found]


def _with_need_of_events(study: Study, ranked: list[Ranked], tasks: dict[int, str]) -> list[Ranked]:
    """That depends on the other recordings, so a remembered answer may be out of date."""
    lacking = {
        each.id: each.measures
        for each in ranked
        if each.measures and not each.measures.n_events and each.set_apart != "empty-room"
    }
    bare = tasks_without_events(study.pk, {tasks[pk] for pk in lacking})
    renewed = {pk: replace(own, needs_events=tasks[pk] not in bare) for pk, own in lacking.items()}
    return [each._replace(measures=renewed.get(each.id, each.measures)) for each in ranked]


def _with_signals(study: Study) -> RecordingQuerySet:
    return Recording.objects.filter(study=study).with_signals()


def _version(pk: int, empty_room: bool, marks: str, job: list[Any]) -> Hashable:
    """All that measures depend on. The job's key stands for the files and their reader options."""
    return pk, empty_room, marks, *job
