"""The Celery worker. Its threads only watch child processes, which do the work."""

import os
import signal
import sys
import threading
import time
import warnings
from contextlib import closing

from celery import signals
from celery.exceptions import SecurityWarning
from django.db import connection

from sylvian_platform.broker import WORK_TASK, Lane, make_celery, redis_url
from sylvian_workers.mailer import keep_mailing
from sylvian_workers.presence import start_reporting
from sylvian_workers.sweeper import keep_sweeping
from sylvian_workers.work import KINDS, Worker

_SECONDS_TO_STOP = 4


def run_worker(lane: str, slots: int) -> None:
    """Take the jobs of one lane, `slots` at a time, until SIGTERM."""
    # Celery warns root about pickled messages, and this worker takes only JSON.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    worker = Worker(slots)
    reporting = start_reporting(Lane(lane), worker)
    threads = slots + any(kind.quick for kind in KINDS[Lane(lane)])
    free_slots = threading.Semaphore(threads)
    app = make_celery(redis_url())

    @app.task(name=WORK_TASK)
    def work(lane: str) -> None:
        with free_slots, closing(connection):
            worker.drain(Lane(lane))

    def exit_when_idle() -> None:
        # Celery's own shutdown takes seconds, or for ever if the broker has stopped first.
        deadline = time.monotonic() + _SECONDS_TO_STOP
        for _ in range(threads):
            free_slots.acquire(timeout=max(deadline - time.monotonic(), 0))
        reporting.join(max(deadline - time.monotonic(), 0))
        os._exit(0)

    @signals.worker_shutting_down.connect(weak=False)
    def hand_back_jobs(**_: object) -> None:
        worker.stopping.set()
        threading.Thread(target=exit_when_idle, daemon=True).start()

    @signals.worker_ready.connect(weak=False)
    def never_restart(**_: object) -> None:
        signal.signal(signal.SIGHUP, signal.SIG_IGN)  # Celery would, and so outlive its supervisor

    threading.Thread(target=keep_sweeping, args=(Lane(lane), worker), daemon=True).start()
    if lane == Lane.IMPORTS:
        threading.Thread(target=keep_mailing, args=(worker.stopping,), daemon=True).start()
    # Not `worker_main`, whose command line takes a fifth of the time to start.
    options = {"queues": [lane], "concurrency": threads, "pool": "threads", "loglevel": "ERROR"}
    alone = dict.fromkeys(("without_gossip", "without_mingle", "without_heartbeat"), True)
    consumer = app.Worker(quiet=True, **options, **alone)
    consumer.start()
    sys.exit(consumer.exitcode)
