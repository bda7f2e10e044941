import threading

import pytest

from sylvian_platform.models import DiskUse, Study
from sylvian_platform.services.disk_use import measure
from sylvian_workers import housekeeping


@pytest.mark.django_db(transaction=True)
def test_it_runs_apart_and_outlasts_a_study_that_cannot_be_measured(study, monkeypatch):
    unreadable = Study.objects.create(name="Measured first")
    returned, stopping, threads = threading.Event(), threading.Event(), []

    def slowly(own):
        assert returned.wait(120)
        if own == unreadable:
            raise PermissionError
        measure(own)
        threads.append(threading.current_thread())
        stopping.set()

    monkeypatch.setattr(housekeeping, "ROUND_SECONDS", 0)
    monkeypatch.setattr(housekeeping, "measure", slowly)
    housekeeping.start_housekeeping(stopping)
    returned.set()
    assert stopping.wait(120)
    threads[0].join()
    assert [use.study for use in DiskUse.objects.exclude(measured=None)] == [study]
