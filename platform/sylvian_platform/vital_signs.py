"""Whether this machine's workers and sweeper are at work. A fault is a sentence, or None."""

import socket
import time
from pathlib import Path

from sylvian.errors import InputError
from sylvian.locations import data_dir
from sylvian_platform.data_folder import require_prepared

_SWEEP_OVERDUE_SECONDS = 60


def note_sweep() -> None:
    # By this machine's clock: the file's own time would be the file server's.
    draft = _sweep_note().with_name(f"{_sweep_note().name}.new")
    draft.write_text(str(time.time()))
    draft.replace(_sweep_note())


def forget_sweeps() -> None:
    _sweep_note().unlink(missing_ok=True)


def sweep_fault() -> str | None:
    try:
        age = time.time() - float(_sweep_note().read_text())
    except (OSError, ValueError):
        return "No sweeper on this machine has finished a sweep."
    return f"The last sweep ended {age:.0f} s ago." if age > _SWEEP_OVERDUE_SECONDS else None


def worker_fault() -> str | None:
    from sylvian_platform.startup import load_django, opening_database

    try:
        require_prepared()
        load_django()
        with opening_database():
            return silent_lanes()
    except InputError as error:
        return str(error)


def silent_lanes() -> str | None:
    from sylvian_platform.broker import Lane
    from sylvian_platform.models import WorkerProcess

    here = WorkerProcess.objects.alive().filter(host=socket.gethostname())
    silent = sorted(set(Lane) - set(here.values_list("lane", flat=True)))
    return f"No worker on this machine reports for {' or '.join(silent)}." if silent else None


def _sweep_note() -> Path:
    return data_dir() / "locks" / f"swept-{socket.gethostname()}"
