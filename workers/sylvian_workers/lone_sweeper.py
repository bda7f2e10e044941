"""The sweeper alone, for all lanes. It runs no job, so no job can take it down."""

import logging
import threading

from sylvian_platform.broker import Lane
from sylvian_platform.lease import sweep_seconds
from sylvian_platform.vital_signs import forget_sweeps, note_sweep
from sylvian_workers.housekeeping import start_housekeeping
from sylvian_workers.sweeper import Suspects, try_to_sweep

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
    swept = [try_to_sweep(lane, 1, suspects[lane]) for lane in Lane]
    try:
        if all(swept):
            note_sweep()
    except OSError:
        logger.exception("A sweep could not be noted.")
