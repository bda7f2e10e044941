"""Response times of a real server while 50 people browse and analyses run, against one person.

    python benchmarks/browsing.py LAB --make     # once: the five demos, analysed. It takes 3 GB
    python benchmarks/browsing.py LAB [--postgresql] [--people 50] [--seconds 120] [--think 10]

A run serves a linked copy of LAB without its cache, so the demos' analyses are computed afresh.
Each person has a session and a browser's cache, and thinks for 0.2 to 1.8 times `--think` seconds
after each page or figure. Of ten visits, five are to a list, two to a recording, one to a progress
page, which polls, and two to a result, with up to four changes of its controls. The crowd meets a
server that has just started. The one person comes after it, and thinks a tenth as long.
The people are threads of this process, so they take their share of the machine too.
"""

import argparse
import os
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import httpx
import numpy as np
import psutil

from sylvian_platform.startup import start_django

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.support.server import serve, sylvian, wait_until
from tests.support.services import postgresql, redis

N_DEMOS = 5
TARGETS = {
    "pages": (0.5, ("list", "recording", "progress", "result page")),
    "figures": (1.0, ("first figures", "changed figures")),
}


def make_lab(lab: Path) -> None:
    with serve(lab, "--demo") as server, server.api() as api:

        def finished() -> bool:
            studies = api.get("/studies").json()
            lists = [api.get(f"/studies/{each['id']}/analyses").json() for each in studies]
            states = [analysis["state"] for own in lists for analysis in own]
            assert "failed" not in states, "A demo failed."
            return states.count("done") >= N_DEMOS

        wait_until(finished, "the demos", seconds=3600)


def copy_lab(lab: Path, folder: Path) -> None:
    """Studies' files never change, so links to them will do."""
    folder.mkdir(mode=0o700)
    for file in (each for each in lab.iterdir() if each.is_file()):
        shutil.copy2(file, folder)
    skipped = shutil.ignore_patterns("cache")
    shutil.copytree(lab / "studies", folder / "studies", ignore=skipped, copy_function=os.link)


def add_people(count: int) -> tuple[list[str], list[Any], list[tuple[int, Any]]]:
    """The paths of their sign-in links, the studies, and each study's recipe."""
    from django.db import connection
    from visitors import Study

    from sylvian_platform.models import Analysis, Role, State
    from sylvian_platform.services.accounts import add_user, create_link

    done = list(Analysis.objects.filter(state=State.DONE).order_by("pk"))
    people = [add_user(f"person{number}@example.org") for number in range(count)]
    studies = []
    for analysis in done:
        for person in people:
            analysis.study.memberships.get_or_create(user=person, role=Role.ANALYST)
        recordings = [each.pk for each in analysis.study.recordings.with_signals()]
        studies.append(Study(analysis.study_id, recordings, analysis.pk))
    links = [httpx.URL(create_link(person, "http://localhost")).path for person in people]
    recipes = [(each.study_id, each.recipe) for each in done]
    connection.close()
    return links, studies, recipes


class Work:
    """Keeps analyses queued, and counts their running steps."""

    def __init__(self, api: httpx.Client, recipes: list[tuple[int, Any]]) -> None:
        self.api, self.recipes, self.queued = api, recipes, 0
        self.running = [self.queue() for _ in range(2)]

    def queue(self) -> int:
        study, recipe = self.recipes[self.queued % len(self.recipes)]
        self.queued += 1
        body = {"recipe": recipe | {"seed": 1000 + self.queued}}
        answer = self.api.post(f"/studies/{study}/analyses", json=body)
        return answer.raise_for_status().json()["id"]

    def running_steps(self) -> int:
        states = []
        for place, pk in enumerate(self.running):
            analysis = self.api.get(f"/analyses/{pk}").raise_for_status().json()
            assert analysis["state"] != "failed", analysis["error"]
            own = [step["state"] for step in analysis["steps"]]
            if not {"queued", "running"}.intersection(own):
                self.running[place] = self.queue()
            states += own
        return states.count("running")


def measure(people: list[Any], seconds: float, think: float, work: Work, web: int) -> bool:
    """Prints the times, and returns whether they meet the targets."""
    from visitors import Log

    log, steps, process = Log(), [], psutil.Process(web)
    start, used = time.monotonic(), sum(process.cpu_times()[:2])
    psutil.cpu_times_percent()
    with ThreadPoolExecutor(len(people)) as pool:
        visits = [pool.submit(each.browse, seconds, think, log) for each in people]
        while wait(visits, timeout=3).not_done:
            steps.append(work.running_steps())
    for visit in visits:
        visit.result()
    elapsed, used = time.monotonic() - start, sum(process.cpu_times()[:2]) - used
    stolen = getattr(psutil.cpu_times_percent(), "steal", 0)
    busy = np.mean(np.array(steps) > 0)
    print(
        f"\n{len(people)} browsing for {elapsed:.0f} s, thinking {think:g} s: "
        f"{len(log.requests) / elapsed:.1f} requests and "
        f"{sum(log.requests) / elapsed / 1e6:.1f} MB a second, {len(log.errors)} errors\n"
        f"Steps ran at {busy:.0%} of {len(steps)} looks, {np.mean(steps):.1f} at a time. The web "
        f"process took {used / elapsed:.0%} of a core, and {process.memory_info().rss / 1e6:.0f} MB"
        f"\nOther virtual machines took {stolen:.0f}% of the cores"
    )
    print(*log.errors[:10], f"{'ms':18}{'n':>6}{'p50':>7}{'p95':>7}{'max':>7}", sep="\n")
    met = not log.errors and busy >= 0.9
    kinds = {kind: (None, (kind,)) for kind in sorted({kind for kind, _ in log.times})}
    for title, (target, own) in (*kinds.items(), *TARGETS.items()):
        times = [taken for kind, taken in log.times if kind in own] or [np.nan]
        p50, p95, most = np.percentile(times, [50, 95, 100]) * 1000
        verdict = ""
        if target:
            met &= p95 < target * 1000
            verdict = f"  {'under' if p95 < target * 1000 else 'NOT under'} {target * 1000:.0f}"
        print(f"{title:18}{len(times):6}{p50:7.0f}{p95:7.0f}{most:7.0f}{verdict}", flush=True)
    return bool(met)


def run(asked: argparse.Namespace, stack: ExitStack) -> bool:
    folder = Path(stack.enter_context(TemporaryDirectory(dir=asked.lab.parent))) / "data"
    copy_lab(asked.lab, folder)
    os.environ["SYLVIAN_DATA_DIR"] = str(folder)
    os.environ.pop("DATABASE_URL", None)
    start_django()
    from visitors import Visitor

    links, studies, recipes = add_people(asked.people + 1)
    services = {}
    if asked.postgresql:
        services["DATABASE_URL"] = stack.enter_context(postgresql()).create()
        services["REDIS_URL"] = stack.enter_context(redis()).url
        moved = sylvian(folder, "database", "move", **services)
        assert moved.returncode == 0, moved.stderr
    server = stack.enter_context(
        serve(folder, "--workers", asked.workers, first_use=True, **services)
    )
    token = sylvian(folder, "user", "token", "person0@example.org", **services).stdout.strip()
    work = Work(stack.enter_context(server.api(token=token)), recipes)
    alone, *crowd = (
        Visitor(server.url + link, studies, work.running, seed) for seed, link in enumerate(links)
    )
    wait_until(work.running_steps, "a step to run")
    print(f"{os.cpu_count()} cores, {'PostgreSQL and Redis' if services else 'embedded'}")
    met = measure(crowd, asked.seconds, asked.think, work, server.process.pid)
    measure([alone], asked.seconds / 3, asked.think / 10, work, server.process.pid)
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lab", type=lambda text: Path(text).resolve())
    parser.add_argument("--make", action="store_true")
    parser.add_argument("--postgresql", action="store_true")
    parser.add_argument("--workers", default="2", help="steps at once")
    parser.add_argument("--people", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--think", type=float, default=10)
    asked = parser.parse_args()
    if asked.make:
        make_lab(asked.lab)
    elif not (asked.lab / "studies").is_dir():
        parser.error(f"{asked.lab} holds no studies. Make them with --make.")
    else:
        with ExitStack() as stack:
            sys.exit(not run(asked, stack))


if __name__ == "__main__":
    main()
