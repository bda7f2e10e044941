"""Taking the next job, whichever message woke the worker."""

import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.db.models import QuerySet

from sylvian_platform.broker import Lane
from sylvian_platform.models import (
    Assessment,
    Batch,
    Demo,
    Export,
    Job,
    Preview,
    Reread,
    Scene,
    Step,
)
from sylvian_platform.services.scenes import in_line as scenes_in_line
from sylvian_workers import assessments, demo, exports, picking, previews, rereads, scenes, steps
from sylvian_workers.attempts import Attempt, claim
from sylvian_workers.imports import batches
from sylvian_workers.outcomes import see_through


@dataclass(frozen=True)
class Kind:
    model: type[Job]
    ready: Callable[[], QuerySet[Any]]  # the jobs that may start, first in line first
    run: Callable[[Any, Attempt], None]
    quick: bool = False  # it needs no slot: the worker has one more thread, for these alone
    take: Callable[[uuid.UUID], Job | None] | None = None  # if the first in line may not be next

    def take_next(self, worker: uuid.UUID) -> Job | None:
        if self.take:
            return self.take(worker)
        while job := self.ready().first():
            if claim(job, worker):
                return job
        return None


KINDS = {
    Lane.ANALYSES: [Kind(Step, picking.ready, steps.run, take=picking.take_step)],
    Lane.IMPORTS: [
        Kind(Preview, previews.ready, previews.run, quick=True),
        Kind(Reread, rereads.ready, rereads.run),
        Kind(Batch, batches.ready, batches.run),
        Kind(Demo, demo.ready, demo.run),
        Kind(Export, exports.ready, exports.run),
        Kind(Scene, scenes_in_line, scenes.run),
        Kind(Assessment, assessments.ready, assessments.run),
    ],
}


@dataclass
class Worker:
    slots: int = 1
    stopping: threading.Event = field(default_factory=threading.Event)
    id: uuid.UUID = field(default_factory=uuid.uuid4)

    def __post_init__(self) -> None:
        self._free_slots = threading.Semaphore(self.slots)

    def drain(self, lane: Lane) -> None:
        """Work until no job is ready. A message that came twice finds none, and leaves."""
        while not self.stopping.is_set() and self.run_next(lane):
            pass

    def run_next(self, lane: Lane) -> bool:
        if any(self._run_one(kind) for kind in KINDS[lane] if kind.quick):
            return True
        if not self._free_slots.acquire(blocking=False):
            return False
        try:
            return any(self._run_one(kind) for kind in KINDS[lane] if not kind.quick)
        finally:
            self._free_slots.release()

    def _run_one(self, kind: Kind) -> bool:
        job = kind.take_next(self.id)
        if job:
            see_through(kind.run, Attempt(job, self.slots, self.stopping))
        return job is not None
