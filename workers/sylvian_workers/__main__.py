"""`python -m sylvian_workers LANE SLOTS`, or `sweeper`: one process, as `sylvian` starts it."""

import sys
from concurrent.futures import ThreadPoolExecutor

from celery import signals

from sylvian_platform.data_folder import require_prepared
from sylvian_platform.logs.setup import is_json
from sylvian_platform.serving.processes import stop_on_signals
from sylvian_platform.startup import load_django, loading_code

if __name__ == "__main__":
    require_prepared()
    load_django()
    if sys.argv[1] == "sweeper":
        from sylvian_workers.lone_sweeper import run_sweeper

        # In a thread: a signal's handler needs the lock that waiting for the event takes.
        ThreadPoolExecutor(1).submit(run_sweeper, stop_on_signals()).result()
    else:
        with loading_code():
            from sylvian_workers.app import run_worker

        if is_json():  # with a receiver, Celery adds no handlers of its own
            signals.setup_logging.connect(lambda **_: None, weak=False)
        run_worker(sys.argv[1], int(sys.argv[2]))
