"""What `sylvian worker` and `sylvian sweeper` run. They must have joined the server."""

import sys

from django.db import Error as DatabaseError
from django.db import connection

from sylvian.locations import data_dir
from sylvian.version import __version__
from sylvian_platform import lease, machine, pairing
from sylvian_platform.broker import Lane
from sylvian_platform.logs.events import log_event
from sylvian_platform.logs.setup import is_json
from sylvian_platform.services import mail, quotas
from sylvian_platform.serving.embedded_broker import require_broker
from sylvian_platform.serving.processes import Service, running, stop_on_signals, supervise
from sylvian_platform.waiting import wait_for

_IMPORT_SLOTS = 2
_COMMAND = [sys.executable, "-P", "-m", "sylvian_workers"]


def work(workers: int | None) -> None:
    wait_for(require_broker)
    _run_beside_server("worker", "Working", start_workers(workers))


def sweep() -> None:
    lease.lease_seconds()
    _run_beside_server("sweeper", "Sweeping", [Service("sweeper", [*_COMMAND, "sweeper"])])


def start_workers(workers: int | None) -> list[Service]:
    # A bad setting is refused here, and not by every job.
    machine.step_memory_limit()
    machine.machine_budget()
    quotas.default_quota()
    lease.lease_seconds()
    mail.is_set_up()
    if workers == 0:
        return []
    slots = {Lane.ANALYSES: workers or machine.default_workers(), Lane.IMPORTS: _IMPORT_SLOTS}
    return [Service(f"{lane} worker", [*_COMMAND, lane, str(n)]) for lane, n in slots.items()]


def _run_beside_server(role: str, doing: str, services: list[Service]) -> None:
    stop = stop_on_signals()
    with running(*services):
        connection.close()
        if is_json():
            log_event("started", role=role, version=__version__)
        else:
            print(f"{doing} for {data_dir()}. Ctrl-C stops it.", flush=True)
        supervise(services, stop, check=require_same_server)


def require_same_server() -> None:
    """It may have been updated since, or the folder unmounted."""
    try:
        pairing.require_server_match()
    except (DatabaseError, OSError):
        pass  # workers wait out an outage
    finally:
        connection.close()
