"""Telling the database that a worker is alive, and what it can take."""

import logging
import os
import socket
import threading
from contextlib import closing
from datetime import timedelta
from typing import Any

import psutil
from django.db import Error, connection
from django.db.models.functions import Now

from sylvian.version import __version__
from sylvian_platform import machine
from sylvian_platform.broker import Lane
from sylvian_platform.models import WorkerProcess
from sylvian_workers.work import Worker

logger = logging.getLogger(__name__)

REPORT_SECONDS = 5.0
FORGOTTEN_AFTER = timedelta(days=1)


def start_reporting(lane: Lane, worker: Worker) -> threading.Thread:
    """The thread ends once the worker is stopping and its row is removed."""
    thread = threading.Thread(target=_keep_reporting, args=(lane, worker), daemon=True)
    thread.start()
    return thread


def report(lane: Lane, worker: Worker) -> None:
    """The row is made anew if it is gone, as after a restore."""
    if not WorkerProcess.objects.filter(pk=worker.id).update(seen=Now()):
        facts = _facts(lane, worker)
        _forget_predecessors(facts)
        WorkerProcess.objects.create(id=worker.id, started=Now(), seen=Now(), **facts)
    WorkerProcess.objects.filter(seen__lt=Now() - FORGOTTEN_AFTER).delete()


def _keep_reporting(lane: Lane, worker: Worker) -> None:
    while True:
        stopping = worker.stopping.is_set()
        try:
            # A new connection each time outlasts a restart, and is not held in between.
            with closing(connection):
                if stopping:
                    WorkerProcess.objects.filter(pk=worker.id).delete()
                else:
                    report(lane, worker)
        except Error as error:
            logger.warning("The worker could not report to the database: %s", error)
        if stopping:
            return
        worker.stopping.wait(REPORT_SECONDS)


def _facts(lane: Lane, worker: Worker) -> dict[str, Any]:
    return {
        "host": socket.gethostname(),
        "machine": machine.identity(),
        "pid": os.getpid(),
        "lane": lane.value,
        "slots": worker.slots,
        "memory": machine.host_budget(),
        "machine_memory": machine.machine_budget(),
        "version": __version__,
    }


def _forget_predecessors(facts: dict[str, Any]) -> None:
    """Those that were killed here. One that is only frozen stays, and shows as silent."""
    here = WorkerProcess.objects.filter(host=facts["host"], lane=facts["lane"])
    gone = [each.pk for each in here if not psutil.pid_exists(each.pid)]
    here.filter(pk__in=gone).delete()
