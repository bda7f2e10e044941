"""One worker's hold on one job: the claim, the heartbeat and the outcome.

Every write is conditional on the claim, so a worker whose job was cancelled or given to another
can change nothing.
"""

import logging
import shutil
import threading
import time
import uuid
from collections import deque
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Self

from django.db import Error, connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now

from sylvian.disk import sync
from sylvian.engine.child import ChildStopped, Watcher
from sylvian_platform.lease import MAX_ATTEMPTS, heartbeat_seconds, lease_seconds
from sylvian_platform.machine import step_memory_limit
from sylvian_platform.models import Batch, Export, Job, State, Step, Verdict
from sylvian_platform.services import endings
from sylvian_platform.services.locks import lock
from sylvian_platform.services.scheduling import advance
from sylvian_workers.scratch import scratch_folder, take_back_unclaimed

logger = logging.getLogger(__name__)

_BETWEEN_TURNS_SECONDS = 0.12  # a writer that waits for SQLite looks again every 0.1 s
_LOG_LINES = 1000
_LINE_LENGTH = 2000


def claim(job: Job, worker: uuid.UUID | None = None) -> bool:
    """Take a queued job. Of several workers that try at once, one succeeds."""
    job.claim = uuid.uuid4()
    queued = _row(job).filter(state=State.QUEUED)
    # The database's clock, since workers on several machines may disagree about the time.
    times = {"started": Now(), "heartbeat": Now()}
    changes = {"state": State.RUNNING, "claim": job.claim, "attempts": F("attempts") + 1}
    if not queued.update(progress=0, worker=worker, **changes, **times):
        return False
    job.attempts = held(job).values_list("attempts", flat=True).first() or 1
    return True


def held(job: Job) -> QuerySet[Any]:
    """The job's row, as long as the claim on it stands."""
    return _row(job).filter(state=State.RUNNING, claim=job.claim)


def lock_parent(job: Job) -> None:
    """For one lease at most, so that a worker which freezes here does not hold up the rest."""
    if connection.vendor == "postgresql" and not connection.savepoint_ids:
        limit = str(round(1000 * lease_seconds(job.attempts)))
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = %s", [limit])
    lock(job.parent)


@transaction.atomic
def end(job: Job, state: State, error: str = "", **fields: Any) -> bool:
    """Record the outcome and what follows from it, unless the claim is gone."""
    lock_parent(job)
    error = storable(error)
    if not held(job).update(state=state, error=error, finished=Now(), **fields):
        return False
    if isinstance(job, Step):
        advance(job.analysis, job)
    if isinstance(job, Batch) and state == State.FAILED:
        job.uploads.filter(verdict="").update(verdict=Verdict.FAILED, message=error, held=True)
    if isinstance(job, Batch):
        endings.import_ended(job.pk)
    if isinstance(job, Export):
        endings.export_ended(job.pk)
    return True


class Attempt:
    """Sends heartbeats, with progress and log, from entry to exit."""

    def __init__(self, job: Job, slots: int, stopping: threading.Event) -> None:
        self.job = job
        self.slots = slots
        self.stopping = stopping
        self.progress = 0.0
        self.peak_memory = 0
        self.scratch = scratch_folder(job)  # on the disk of the stored files; removed at exit
        self._lines: deque[str] = deque(maxlen=_LOG_LINES)
        self._lost = threading.Event()
        self._over = threading.Event()
        self._heart = threading.Thread(target=self._keep_beating, daemon=True)
        self.watcher = Watcher(
            log=lambda line: self._lines.append(line[:_LINE_LENGTH]),
            progress=lambda fraction: setattr(self, "progress", fraction),
            should_stop=lambda: self._lost.is_set() or stopping.is_set(),
            memory=lambda used: setattr(self, "peak_memory", max(used, self.peak_memory)),
            memory_limit=step_memory_limit(),
        )

    def __enter__(self) -> Self:
        # Inside a caller's transaction, no other connection could see the claim or write.
        if not connection.in_atomic_block:
            self._heart.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        if self._heart.is_alive():
            self._heart.join()
        self.clear_scratch()

    def clear_scratch(self) -> None:
        shutil.rmtree(self.scratch, ignore_errors=True)

    @contextmanager
    def holding(self) -> Iterator[None]:
        """A transaction in which the claim stands. It keeps heartbeats out, so it sends one."""
        with transaction.atomic():
            lock_parent(self.job)
            if not held(self.job).select_for_update().exists():
                raise ChildStopped
            yield
            held(self.job).update(heartbeat=Now())

    @contextmanager
    def taking_a_turn(self) -> Iterator[None]:
        """One of many transactions in a row. Others get to write, and the job to stop, between."""
        if self.watcher.should_stop():
            raise ChildStopped
        with self.holding():
            yield
        if not connection.in_atomic_block:
            time.sleep(_BETWEEN_TURNS_SECONDS)

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """Store the job's products and mark it done, together or not at all."""
        with self.holding():
            yield
            self.progress = 1
            self.end(State.DONE)

    def put_in_place(self, draft: Path, final: Path) -> None:
        """While `finishing`, move a synced draft out of the scratch folder.

        What an attempt that died before its commit left there is moved in, and not deleted. So a
        worker that wakes here, its scratch folder taken back, cannot touch its successor's work.
        """
        take_back_unclaimed()
        final.parent.mkdir(parents=True, exist_ok=True)
        if final.exists():
            final.rename(self.scratch / "replaced")
        draft.rename(final)
        sync(*final.parents[:2])

    def end(self, state: State, error: str = "") -> None:
        if error:
            self.watcher.log(error)
        end(self.job, state, error, **self._report())

    def hand_back(self) -> None:
        """The worker is stopping, which is no fault of the job's."""
        held(self.job).update(state=State.QUEUED, attempts=F("attempts") - 1, progress=0)

    def try_again(self, cause: str) -> str:
        """Queue the job again, unless that was its last attempt. Says which it was."""
        if self.job.attempts < MAX_ATTEMPTS:
            held(self.job).update(state=State.QUEUED, progress=0, heartbeat=Now())
            return "requeued"
        self.end(State.FAILED, f"{cause} It was tried {MAX_ATTEMPTS} times.")
        return "failed"

    def _report(self) -> dict[str, Any]:
        of_step = {"log": storable("\n".join(self._lines.copy())), "peak_memory": self.peak_memory}
        return {"progress": self.progress} | (of_step if isinstance(self.job, Step) else {})

    def _keep_beating(self) -> None:
        with closing(connection):
            while not self._over.wait(heartbeat_seconds()):
                try:
                    if not held(self.job).update(heartbeat=Now(), **self._report()):
                        self._lost.set()
                except Error as error:
                    logger.warning("A heartbeat was not saved: %s", error)
                    connection.close()


def _row(job: Job) -> QuerySet[Any]:
    return type(job)._default_manager.filter(pk=job.pk)


def storable(text: str) -> str:
    return text.replace("\0", "").encode(errors="replace").decode()
