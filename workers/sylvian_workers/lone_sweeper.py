"""The sweeper alone, for all lanes. It runs no job, so no job can take it down."""

import logging
import threading

from django.db import connection

from sylvian_platform.broker import Lane
from sylvian_platform.lease import sweep_seconds
from sylvian_platform.outages import is_outage
from sylvian_platform.vital_signs import forget_sweeps, note_sweep
from sylvian_workers.housekeeping import start_housekeeping
from sylvian_workers.sweeper import Suspects, sweep

logger = logging.getLogger(__name__)


def run_sweeper(stopping: threading.Event) -> None:
    start_housekeeping(stopping)
    suspects: dict[Lane, Suspects] = {lane: {} for lane in Lane}
    while not stopping.is_set():
        sweep_all_lanes(suspects)
        stopping.wait(sweep_seconds())
    forget_sweeps()


def sweep_all_lanes(suspects: dict[Lane, Suspects]) -> None:
    """Only a round with no failure counts as a sign of health."""
    swept = [_swept(lane, suspects[lane]) for lane in Lane]
    try:
        if all(swept):
            note_sweep()
    except OSError:
        logger.exception("A sweep could not be noted.")


def _swept(lane: Lane, suspects: Suspects) -> bool:
    try:
        sweep(lane, 1, suspects)
    except Exception as error:
        if is_outage(error):
            suspects.clear()
        logger.exception("The sweep of %s failed.", lane)
        connection.close()
        return False
    return True
