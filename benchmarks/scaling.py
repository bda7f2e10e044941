"""More workers, more subjects, the cost of the queue, and what would limit 100 workers.

    python benchmarks/scaling.py [--subjects 2] [--trials 240]

Real `sylvian serve` and `sylvian worker` processes on PostgreSQL and Redis, on Linux with two
cores or more. Each worker is pinned to one core, since a lone step would take the spare ones.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory
from typing import Any

import psutil

from sylvian_platform.startup import start_django

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.support import sensors
from tests.support.server import SYLVIAN, serve, wait_until
from tests.support.services import postgresql, redis

RECIPE = sensors.RECIPE | {"surrogates": {"count": 1000}}
WORKERS, SLOTS_A_MACHINE = 100, 8
ROUNDS = 3


@dataclass
class Run:
    seconds: float
    steps: list[Any]
    worker_memory: int  # the most of any one worker process
    database_cpu: float
    connections: int


@contextmanager
def pinned_worker(core: int) -> Iterator[None]:
    command = ["taskset", "-c", str(core), *SYLVIAN, "worker", "--workers", "1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def cpu_of(server: psutil.Process) -> float:
    """With that of its children, whether or not they have ended."""
    seconds = sum(server.cpu_times()[:4])
    for child in server.children():
        with suppress(psutil.NoSuchProcess):
            seconds += sum(child.cpu_times()[:2])
    return seconds


def analyse(study: Any, subjects: int, database: psutil.Process) -> Run:
    from django.db import connection

    from sylvian_platform.services.analyses import queue_analysis
    from sylvian_platform.services.capacity import live_workers

    chosen = study.recordings.order_by("pk").values_list("pk", flat=True)[:subjects]
    workers = [psutil.Process(each.pid) for each in live_workers()]
    cpu, started, memory, connections = cpu_of(database), time.perf_counter(), 0, []
    analysis = queue_analysis(study, None, RECIPE, list(chosen))

    def ended() -> bool:
        nonlocal memory
        memory = max(memory, *(each.memory_info().rss for each in workers))
        with connection.cursor() as cursor:
            cursor.execute("SELECT sum(numbackends) FROM pg_stat_database")
            connections.append(cursor.fetchone()[0])
        analysis.refresh_from_db(fields=["state", "error"])
        return not analysis.active

    wait_until(ended, "the analysis", seconds=1800)
    seconds, cpu = time.perf_counter() - started, cpu_of(database) - cpu
    assert analysis.state == "done", analysis.error
    shutil.rmtree(analysis.cache.root)
    return Run(seconds, list(analysis.steps.all()), memory, cpu, round(median(connections)))


def queue_alone(study: Any, subjects: int) -> tuple[float, float]:
    """Seconds to claim a step and to end it, with one queued for each subject."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    from sylvian_platform.models import State
    from sylvian_workers.attempts import end
    from sylvian_workers.picking import take_step
    from tests.support.queues import queued, worker

    analysis, slot, claims, ends = queued(study, None, subjects), worker(), [], []
    connection.cursor().execute("ANALYZE")  # as autovacuum does within a minute
    with CaptureQueriesContext(connection) as queries:
        for _ in range(30):
            started = time.perf_counter()
            step = take_step(slot)
            assert step
            claimed = time.perf_counter()
            end(step, State.DONE)
            claims.append(claimed - started)
            ends.append(time.perf_counter() - claimed)
    analysis.steps.all().delete()
    claim, ending = median(claims), median(ends)
    print(
        f"{subjects} steps queued: claim {claim * 1e3:.1f} ms, end {ending * 1e3:.1f} ms,", end=""
    )
    print(f" {len(queries) / 30:.0f} queries")
    return claim, ending


def print_scaling(few: Run, many: Run, two: Run) -> None:
    for name, run in (("One worker", few), ("Ten times the subjects", many), ("Two workers", two)):
        peak = max(step.peak_memory for step in run.steps if step.subject) / 1e6
        group = max(step.peak_memory for step in run.steps if not step.subject) / 1e6
        print(
            f"{name}: {len(run.steps)} steps in {run.seconds:.1f} s, {run.connections} connections."
            f" Peak MB: worker {run.worker_memory / 1e6:.0f}, subject {peak:.0f}, group {group:.0f}"
        )
    print(f"Two workers, a core each: {many.seconds / two.seconds:.2f}x (target: at least 1.8x)")
    print(f"Ten times the subjects: {many.seconds / few.seconds:.2f}x (target: at most 11x)")


def print_limits(many: Run, two: Run, claim: float, ending: float, recorded: int) -> None:
    steps, written = many.steps, {step.name: step.written for step in many.steps}
    length = many.seconds / len(steps)
    overhead = length - mean(step.cpu_seconds or step.seconds for step in steps)
    cpu, wrote = many.database_cpu / len(steps), mean(written.values())
    read = (recorded + sum(written[name] for step in steps for name in step.needs)) / len(steps)
    serial = sum(step.seconds for step in steps if not step.subject) / many.seconds
    print(f"A step: {length:.2f} s, {overhead:.2f} s of it outside its function, database CPU")
    print(f"  {cpu * 1e3:.0f} ms, at most {read / 1e6:.2f} MB read, {wrote / 1e6:.2f} MB written")
    rate, machines = WORKERS / length, -(-WORKERS // SLOTS_A_MACHINE)
    each = two.connections - many.connections - 1
    print(f"\n{WORKERS} workers at such steps end {rate:.0f} a second.")
    print(f"Connections: {WORKERS} + {machines} machines x {each} = {WORKERS + machines * each}")
    print(f"Claims: {1 / claim:.0f} a second at most, so steps must last {WORKERS * claim:.1f} s")
    print(f"One analysis's row lock: {1 / ending:.0f} ends a second, so {WORKERS * ending:.1f} s")
    print(f"Database: {WORKERS} heartbeats a second, and {rate * cpu:.1f} cores in all")
    print(f"Shared disk: {rate * (read + wrote) / 1e6:.0f} MB/s; 1 Gbit/s carries 125")
    print(f"Group steps: {serial:.1%} of the time, so one analysis gains {1 / serial:.0f}x at most")


def measure(folder: Path, subjects: int, trials: int, database: psutil.Process) -> None:
    from sylvian_platform.models import Assessment, Study
    from sylvian_platform.services.accounts import first_admin
    from sylvian_platform.services.capacity import live_workers
    from tests.support.jobs import send_files

    study = Study.objects.create(name="Scaling")
    files = sorted(sensors.write_cohort(folder / "cohort", 10 * subjects, trials=trials).iterdir())
    cores, rounds = sorted(os.sched_getaffinity(0)), []
    with ExitStack() as stack:
        stack.enter_context(pinned_worker(cores[0]))
        batch = send_files(study, first_admin(), {path.name: path for path in files})
        wait_until(lambda: batch.refresh_from_db() or not batch.active, "the import")
        Assessment.objects.all().delete()  # they would run between the analyses
        wait_until(live_workers, "the worker")
        analyse(study, 2, database)  # libraries are loaded and kernels compiled
        for _ in range(ROUNDS):  # in turns, since a virtual machine's speed drifts
            alone = [analyse(study, count, database) for count in (subjects, 10 * subjects)]
            with pinned_worker(cores[1]):
                wait_until(lambda: live_workers().count() == 2, "the second worker")
                analyse(study, 4, database)
                rounds.append([*alone, analyse(study, 10 * subjects, database)])
            print("Seconds:", *(f"{run.seconds:.1f}" for run in rounds[-1]))
    by_kind = zip(*rounds, strict=True)
    runs = [sorted(own, key=lambda run: run.seconds)[ROUNDS // 2] for own in by_kind]
    print_scaling(*runs)
    queue_alone(study, 20)
    claim, ending = queue_alone(study, 2000)
    print_limits(runs[1], runs[2], claim, ending, sum(path.stat().st_size for path in files))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subjects", type=int, default=2, help="of the small cohort")
    parser.add_argument("--trials", type=int, default=240, help="of each subject")
    asked = parser.parse_args()
    with TemporaryDirectory() as name, postgresql() as database, redis() as broker:
        folder, urls = Path(name), {"DATABASE_URL": database.create(), "REDIS_URL": broker.url}
        os.environ.update(urls, SYLVIAN_DATA_DIR=str(folder / "data"))
        with serve(folder / "data", "--workers", "0", first_use=True, **urls):
            start_django()
            measure(folder, asked.subjects, asked.trials, psutil.Process(database.process.pid))


if __name__ == "__main__":
    main()
