"""The queue, the workers and the failures, over every kind of job."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import Count, Exists, F, Min, OuterRef, Q, QuerySet, TextField, Value
from django.db.models.functions import Coalesce, Now

from sylvian_platform import models
from sylvian_platform.broker import Lane
from sylvian_platform.models import Job, Role, State, WorkerProcess
from sylvian_platform.models.jobs import IN_HAND

RECENT = timedelta(days=7)
FAILURES_LISTED = 20
# An error's text may name a subject or a file. These words for it never do.
_CAUSES = {
    "stopped answering": "Its worker stopped answering",
    "memory": "Out of memory",
    "quota": "Past the study's quota",
    "disk is full": "The disk was full",
    "No space left": "The disk was full",
}


@dataclass(frozen=True)
class JobKind:
    name: str
    model: type[Job]
    lane: Lane
    study: str = "study"  # the lookups that lead to its study and to whoever started it
    person: str = ""
    seen_by: Role = Role.ANALYST

    @property
    def jobs(self) -> QuerySet:
        return self.model._default_manager.order_by()


KINDS = (
    JobKind(
        "step", models.Step, Lane.ANALYSES, "analysis__study", "analysis__created_by", Role.VIEWER
    ),
    JobKind("import", models.Batch, Lane.IMPORTS, person="created_by"),
    JobKind("export", models.Export, Lane.IMPORTS, person="created_by"),
    JobKind("preview", models.Preview, Lane.IMPORTS),
    JobKind("reread", models.Reread, Lane.IMPORTS, "recording__study"),
    JobKind("assessment", models.Assessment, Lane.IMPORTS, "recording__study"),
    JobKind("coregistration", models.Scene, Lane.IMPORTS),
    JobKind("demo", models.Demo, Lane.IMPORTS, seen_by=Role.VIEWER),
)


@dataclass(frozen=True)
class QueuedJobs:
    lane: str
    kind: str
    person: str | None
    running: int
    queued: int
    waiting_since: datetime | None


@dataclass(frozen=True)
class WorkerState:
    host: str
    pid: int
    lane: str
    slots: int
    busy: int
    memory: int
    memory_taken: int  # by the estimates of its running steps
    version: str
    seen: datetime
    silent: bool


@dataclass(frozen=True)
class JobFailure:
    kind: str
    id: int
    study: int
    analysis: int | None
    finished: datetime
    attempts: int
    cause: str | None
    error: str | None  # only for those who may see it in the study


def queue() -> list[QueuedJobs]:
    queued = Q(state=State.QUEUED)
    found = []
    for kind in KINDS:
        person = F(f"{kind.person}__email") if kind.person else Value(None, TextField())
        groups = kind.jobs.filter(state__in=IN_HAND).values(email=person)
        counted = groups.annotate(
            running=Count("pk", filter=~queued),
            queued=Count("pk", filter=queued),
            waiting_since=Min(Coalesce("heartbeat", "created"), filter=queued),
        )
        rows = [QueuedJobs(kind.lane.value, kind.name, row.pop("email"), **row) for row in counted]
        found += sorted((row for row in rows if row.running or row.queued), key=lambda r: -r.queued)
    return found


def workers() -> list[WorkerState]:
    busy: Counter[UUID] = Counter()
    for kind in KINDS:
        busy.update(kind.jobs.filter(state=State.RUNNING).values_list("worker", flat=True))
    taken: Counter[UUID | None] = Counter()
    for pk, memory in models.Step.objects.filter(state=State.RUNNING).values_list(
        "worker", "memory"
    ):
        taken[pk] += memory
    silent = ~Exists(WorkerProcess.objects.alive().filter(pk=OuterRef("pk")))
    shown = ("id", "host", "pid", "lane", "slots", "memory", "version", "seen")
    found = []
    for row in WorkerProcess.objects.values(*shown, silent=silent):
        pk = row.pop("id")
        found.append(WorkerState(busy=busy[pk], memory_taken=taken[pk], **row))
    return found


def recent_failures(roles: Mapping[int, str]) -> list[JobFailure]:
    """Newest first. `roles` are the reader's, by study."""
    found = []
    for kind in KINDS:
        failed = kind.jobs.filter(state=State.FAILED, finished__gte=Now() - RECENT)
        analysis = ["analysis"] if kind.model is models.Step else []
        rows = failed.values_list("pk", kind.study, "finished", "attempts", "error", *analysis)
        for pk, study, finished, attempts, error, *of in rows.order_by("-finished")[
            :FAILURES_LISTED
        ]:
            may_see = study in roles and Role(roles[study]).includes(kind.seen_by)
            failure = JobFailure(
                kind=kind.name,
                id=pk,
                study=study,
                analysis=of[0] if of else None,
                finished=finished,
                attempts=attempts,
                cause=next((cause for words, cause in _CAUSES.items() if words in error), None),
                error=error if may_see else None,
            )
            found.append(failure)
    return sorted(found, key=lambda each: each.finished, reverse=True)[:FAILURES_LISTED]
