"""Recovery. Every worker sweeps its own lane, and several may do so at once."""

import logging
import time
from datetime import datetime, timedelta
from uuid import UUID

from django.db import connection, transaction
from django.db.models import Exists, OuterRef
from django.db.models.functions import Now

from sylvian_platform.broker import Lane, unread, wake
from sylvian_platform.lease import MAX_ATTEMPTS, grace_seconds, lease_seconds, sweep_seconds
from sylvian_platform.logs.events import log_job
from sylvian_platform.models import Analysis, Job, State, Step
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.outages import is_outage
from sylvian_platform.services.decisions import catch_up, not_taken_up
from sylvian_platform.services.previews import discard_old_previews
from sylvian_platform.services.uploads import discard_abandoned_batches
from sylvian_workers.attempts import end, held, lock_parent
from sylvian_workers.housekeeping import start_housekeeping
from sylvian_workers.scratch import clear_unclaimed
from sylvian_workers.work import KINDS, Worker

logger = logging.getLogger(__name__)

# When this sweeper first saw that a claim's latest heartbeat was too old.
Suspects = dict[tuple[UUID | None, datetime | None], float]


def keep_sweeping(lane: Lane, worker: Worker) -> None:
    start_housekeeping(worker.stopping)
    suspects: Suspects = {}
    while not worker.stopping.is_set():
        try_to_sweep(lane, worker.slots, suspects)
        worker.stopping.wait(sweep_seconds())


def try_to_sweep(lane: Lane, slots: int, suspects: Suspects) -> bool:
    try:
        sweep(lane, slots, suspects)
    except Exception as error:  # recovery must outlast whatever went wrong
        if is_outage(error):
            suspects.clear()
            logger.warning("A sweep found the database away: %s", error)
        else:
            logger.exception("A sweep failed.")
        connection.close()
        return False
    return True


def sweep(lane: Lane, slots: int, suspects: Suspects | None = None) -> None:
    """Requeue jobs whose heartbeat has stopped, and make up for messages that were lost.

    After the database was away every heartbeat is old. So given the `suspects` of earlier sweeps,
    a job is taken only once its worker has had time to be heard again.
    """
    silent = [job for kind in KINDS[lane] for job in _silent(kind.model)]
    for job in silent if suspects is None else _past_grace(silent, suspects):
        _recover(job)
    clear_unclaimed()
    ready = sum(kind.ready().count() for kind in KINDS[lane])
    if ready and (waiting := unread(lane)) is not None:
        wake(lane, min(ready, slots) - waiting)
    if lane == Lane.IMPORTS:
        discard_abandoned_batches()
        discard_old_previews()
    else:
        _pass_on_decisions()


def _pass_on_decisions() -> None:
    """For one that was saved as the server stopped, or while an analysis was being queued."""
    fits = Step.objects.filter(analysis=OuterRef("pk")).exclude(fit="")
    for analysis in Analysis.objects.filter(Exists(fits), state__in=IN_HAND):
        if not_taken_up(analysis):
            catch_up(analysis)


def _silent(model: type[Job]) -> list[Job]:
    first, later = (Now() - timedelta(seconds=lease_seconds(attempt)) for attempt in (1, 2))
    running = model._default_manager.filter(state=State.RUNNING, heartbeat__lt=first)
    return list(running.exclude(attempts__gt=1, heartbeat__gte=later))


def _past_grace(silent: list[Job], suspects: Suspects) -> list[Job]:
    now, jobs = time.monotonic(), {(job.claim, job.heartbeat): job for job in silent}
    for heard in suspects.keys() - jobs.keys():
        del suspects[heard]
    return [jobs[key] for key in jobs if now - suspects.setdefault(key, now) >= grace_seconds()]


@transaction.atomic
def _recover(job: Job) -> None:
    lock_parent(job)
    if held(job).values_list("heartbeat", flat=True).first() != job.heartbeat:
        return
    logger.warning("The worker of %s %s stopped answering.", type(job).__name__, job.pk)
    log_job(job, "stalled")
    if job.attempts < MAX_ATTEMPTS:
        held(job).update(state=State.QUEUED, progress=0)
    else:
        end(
            job,
            State.FAILED,
            f"Its worker stopped answering {MAX_ATTEMPTS} times. The machine may have run "
            "out of memory: start fewer workers, then try again.",
        )
