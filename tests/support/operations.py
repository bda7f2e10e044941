"""An administrator, workers on record, and files of known sizes."""

import hashlib
import threading
from datetime import timedelta

from django.utils import timezone

from sylvian import __version__
from sylvian_platform.models import User, WorkerProcess
from sylvian_workers.housekeeping import do_round


def add_administrator():
    return User.objects.create(email="admin@example.org", is_admin=True)


def add_worker(lane, *, silent=False, **fields):
    """One that is alive stays so, however slowly the test runs."""
    seen = timezone.now() + timedelta(hours=-1 if silent else 1)
    usual = {"host": "node-1", "pid": 1, "slots": 4, "memory": 8 * 10**9, "version": __version__}
    return WorkerProcess.objects.create(lane=lane, started=seen, seen=seen, **usual | fields)


def put(path, size):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"x" * size)
    return path


def cache_entry(study, name, size=100):
    key = hashlib.sha256(name.encode()).hexdigest()
    return put(study.folder / "cache" / key[:2] / key / "step.json", size).parent


def add_step(study, *, of="done", by=None, **fields):
    """In an analysis of its own, whose state is `of`."""
    analysis = study.analyses.create(state=of, created_by=by, name="Secret plan")
    return analysis.steps.create(position=0, cost=1, **fields)


def keep_house():
    do_round(threading.Event())
