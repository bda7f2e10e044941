"""How much memory the live workers have free, and why a queued step is not running."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from django.db.models import QuerySet
from django.db.models.functions import Greatest

from sylvian_platform.broker import Lane
from sylvian_platform.models import State, Step, WorkerProcess

Hindrance = Literal["worker", "memory"]

# An estimate no longer counts once an attempt has been seen to take more.
NEED = Greatest("memory", "peak_memory")


@dataclass(frozen=True)
class Room:
    worker: WorkerProcess
    free: int  # bytes; negative while an oversized step runs
    free_on_machine: int  # more than that where its container is the limit
    free_slots: int


def live_workers() -> QuerySet[WorkerProcess]:
    return WorkerProcess.objects.alive().filter(lane=Lane.ANALYSES)


def need_of(step: Step, workers: Sequence[WorkerProcess]) -> int:
    """One that fits nowhere needs all of the largest worker, and so runs alone."""
    return min(max(step.memory, step.peak_memory), max(each.memory for each in workers))


def rooms_of(workers: Sequence[WorkerProcess]) -> list[Room]:
    """Workers share the budget of their host, which may be a container, and of their machine."""
    by_id = {worker.pk: worker for worker in workers}
    taken: Counter[object] = Counter()
    busy: Counter[object] = Counter()
    running = Step.objects.filter(state=State.RUNNING).order_by()
    for worker_id, need in running.values_list("worker", NEED):
        if worker := by_id.get(worker_id):
            taken[worker.machine] += need
            taken[worker.machine, worker.host] += need
            busy[worker_id] += 1
    return [
        Room(
            each,
            min(
                each.memory - taken[each.machine, each.host],
                each.machine_memory - taken[each.machine],
            ),
            each.machine_memory - taken[each.machine],
            each.slots - busy[each.pk],
        )
        for each in workers
    ]


def hindrance(steps: Sequence[Step]) -> Hindrance | None:
    """What keeps the first queued one of these steps from starting, other than its turn."""
    first = next((step for step in steps if step.state == State.QUEUED), None)
    if first is None:
        return None
    workers = list(live_workers())
    if not workers:
        return None if any(step.state == State.RUNNING for step in steps) else "worker"
    idle = [room.free for room in rooms_of(workers) if room.free_slots > 0]
    return "memory" if idle and max(idle) < need_of(first, workers) else None
