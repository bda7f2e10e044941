import os
import socket
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from sylvian_platform.broker import Lane
from sylvian_platform.models import WorkerProcess
from sylvian_workers import presence
from sylvian_workers.work import Worker
from tests.support.queues import worker
from tests.support.server import wait_until


@pytest.mark.django_db(transaction=True)
def test_the_row_outlasts_an_outage_and_goes_at_a_clean_stop(monkeypatch):
    report, outages = presence.report, [OperationalError("The database is starting up.")]

    def report_after_an_outage(*arguments):
        if outages:
            raise outages.pop()
        report(*arguments)

    monkeypatch.setattr(presence, "report", report_after_an_outage)
    monkeypatch.setattr(presence, "REPORT_SECONDS", 0.05)
    monkeypatch.setenv("SYLVIAN_MACHINE_MEMORY_GB", "0.5")
    own = Worker(slots=3)
    thread = presence.start_reporting(Lane.ANALYSES, own)
    try:
        row = wait_until(WorkerProcess.objects.first, "the worker's row")
    finally:
        own.stopping.set()
        thread.join()
    assert (row.pk, row.slots, row.pid, row.memory) == (own.id, 3, os.getpid(), 5 * 10**8)
    assert not WorkerProcess.objects.exists()


def test_the_killed_and_the_long_silent_are_forgotten(db):
    now, own = timezone.now(), Worker()
    worker(seen=now - timedelta(days=2))
    worker(host=socket.gethostname(), pid=2**30)
    kept = {
        worker(seen=now - timedelta(hours=1)),
        worker(host=socket.gethostname(), pid=os.getpid()),
    }
    presence.report(Lane.ANALYSES, own)
    assert set(WorkerProcess.objects.values_list("pk", flat=True)) == {*kept, own.id}
