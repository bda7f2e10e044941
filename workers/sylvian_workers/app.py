"""The Celery worker. Its threads only watch child processes, which do the work."""

import os
import threading
import warnings
from contextlib import closing

from celery import signals
from celery.exceptions import SecurityWarning
from django.db import connection

from sylvian_platform.broker import WORK_TASK, Lane, make_celery, redis_url
from sylvian_workers.sweeper import keep_sweeping
from sylvian_workers.work import Worker

_SECONDS_TO_STOP = 4


def run_worker(lane: str, slots: int) -> None:
    """Take the jobs of one lane, `slots` at a time, until SIGTERM."""
    # Celery warns root about pickled messages, and this worker takes only JSON.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    worker = Worker(slots)
    app = make_celery(redis_url())

    @app.task(name=WORK_TASK)
    def work(lane: str) -> None:
        with closing(connection):
            worker.drain(Lane(lane))

    @signals.worker_shutting_down.connect(weak=False)
    def hand_back_jobs(**_: object) -> None:
        worker.stopping.set()
        # Celery would wait for ever for a broker that has stopped first.
        deadline = threading.Timer(_SECONDS_TO_STOP, os._exit, [0])
        deadline.daemon = True
        deadline.start()

    threading.Thread(target=keep_sweeping, args=(Lane(lane), worker), daemon=True).start()
    options = [f"--queues={lane}", f"--concurrency={slots}", "--pool=threads", "--loglevel=error"]
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["--quiet", "worker", *options, *alone])
