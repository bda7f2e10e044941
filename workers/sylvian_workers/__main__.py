"""`python -m sylvian_workers LANE SLOTS`: one Celery worker, as `sylvian serve` starts it."""

import sys

import django

from sylvian_platform.startup import configure

if __name__ == "__main__":
    configure()
    django.setup()

    from sylvian_workers.app import run_worker

    run_worker(sys.argv[1], int(sys.argv[2]))
