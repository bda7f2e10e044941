"""Which step a worker takes next: people take turns, and the step must fit into memory."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import Count, Exists, F, Min, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from sylvian_platform import advisory_locks, machine
from sylvian_platform.models import State, Step, WorkerProcess
from sylvian_platform.services.capacity import NEED, Room, live_workers, need_of, rooms_of
from sylvian_workers.attempts import claim


def ready() -> QuerySet[Step]:
    """Those that are queued, unless another analysis is putting the same thing in the cache."""
    twins = Step.objects.filter(
        state=State.RUNNING, key=OuterRef("key"), analysis__study=OuterRef("analysis__study")
    )
    running = Step.objects.filter(state=State.RUNNING).exclude(key="").values("key")
    doubled = Step.objects.filter(Exists(twins), key__in=running).values("pk")
    return Step.objects.filter(state=State.QUEUED).exclude(pk__in=doubled)


def take_step(worker_id: uuid.UUID) -> Step | None:
    while Step.objects.filter(state=State.QUEUED).exists():
        with _one_at_a_time():
            step = _next_step(worker_id)
            if step is None or claim(step, worker_id):  # it may just have been cancelled
                return step
    return None


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    """Or all would reach for the same row, and two could take the same free memory.

    On SQLite any transaction does this. PostgreSQL drops a holder that has frozen.
    """
    # The limit lasts until the commit, and a caller's transaction may well idle for longer.
    patience = "0" if connection.in_atomic_block else "10s"
    with transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(
                    "SELECT set_config('idle_in_transaction_session_timeout', %s, true), "
                    "pg_advisory_xact_lock(%s)",
                    [patience, advisory_locks.PICKING],
                )
        yield


def _next_step(worker_id: uuid.UUID) -> Step | None:
    workers = list(live_workers())
    own = next((each for each in workers if each.pk == worker_id), None)
    if own is None:
        workers.append(own := _unreported(worker_id))
    rooms = rooms_of(workers)
    room = next(each for each in rooms if each.worker is own)
    steps = ready().alias(need=NEED)
    step = _first_in_turn(steps)
    if step and (need := need_of(step, workers)) > own.memory:
        # A larger container on this machine may be waiting for the memory that this one would take.
        if room.free_on_machine < need and _makes_room(own, need, rooms):
            return None
        step = _first_in_turn(steps.filter(need__lte=own.memory))
    if step is None or (need := need_of(step, workers)) <= room.free:
        return step
    if _makes_room(own, need, rooms):
        return None
    return _first_in_turn(steps.filter(need__lte=room.free))


def _makes_room(own: WorkerProcess, need: int, rooms: list[Room]) -> bool:
    """The machine that is nearest to having room starts nothing else, or it never would have."""
    able = (room for room in rooms if room.worker.memory >= need)
    nearest = max(able, key=lambda room: (room.free, room.worker.machine))
    return nearest.worker.machine == own.machine and nearest.free < need


def _unreported(worker_id: uuid.UUID) -> WorkerProcess:
    return WorkerProcess(
        id=worker_id,
        machine=machine.identity(),
        slots=1,
        memory=machine.host_budget(),
        machine_memory=machine.machine_budget(),
    )


def _first_in_turn(steps: QuerySet[Step]) -> Step | None:
    first = _whose_turn(steps, "person")
    return first and _whose_turn(steps.filter(person=first.person), "analysis")


def _whose_turn(steps: QuerySet[Step], owner: str) -> Step | None:
    """The oldest step of the owner that has the fewest running, and then the longest wait."""
    oldest = steps.order_by().values(owner).annotate(oldest=Min("pk")).values("oldest")
    own = Step.objects.filter(**{owner: OuterRef(owner)}).order_by()
    running = own.filter(state=State.RUNNING).values(owner).annotate(count=Count("pk"))
    starts = own.filter(started__isnull=False).order_by("-started")
    heads = Step.objects.filter(pk__in=oldest).alias(
        busy=Coalesce(Subquery(running.values("count")), 0),
        served=Subquery(starts.values("started")[:1]),
    )
    return heads.order_by("busy", F("served").asc(nulls_first=True), "pk").first()
