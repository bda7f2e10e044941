"""The sweeper alone, for all lanes. It runs no job, so no job can take it down."""

import logging
import threading

from django.db import connection

from sylvian_platform.broker import Lane
from sylvian_platform.vital_signs import forget_sweeps, note_sweep
from sylvian_workers.housekeeping import start_housekeeping
from sylvian_workers.sweeper import SWEEP_SECONDS, sweep

logger = logging.getLogger(__name__)


def run_sweeper(stopping: threading.Event) -> None:
    start_housekeeping(stopping)
    while not stopping.is_set():
        sweep_all_lanes()
        stopping.wait(SWEEP_SECONDS)
    forget_sweeps()


def sweep_all_lanes() -> None:
    # Each lane is tried, whatever became of the other.
    if all([_swept(lane) for lane in Lane]):  # noqa: C419
        try:
            note_sweep()
        except OSError:
            logger.exception("A sweep could not be noted.")


def _swept(lane: Lane) -> bool:
    try:
        sweep(lane, 1)
    except Exception:
        logger.exception("The sweep of %s failed.", lane)
        connection.close()
        return False
    return True
