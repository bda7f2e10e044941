"""A running lab with one tiny study, for tests that break it and see it recover."""

import json
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager, suppress

import psutil
import psycopg2
import pytest

from sylvian_frontend.cli.uploader import Uploader
from tests.support import sensors
from tests.support.obstacles import Disk, Gate
from tests.support.server import SYLVIAN, alive, environment, serve, wait_for_analysis, wait_until
from tests.support.services import free_port

RECIPE = sensors.RECIPE | {"surrogates": {"count": 5}, "bands": {"alpha": [9, 11]}}
SETTINGS = {"SYLVIAN_LEASE_SECONDS": "3"}
_VARYING = ("provenance.json", "report.html")  # they say when they were made


def gone(processes):
    return wait_until(lambda: not any(map(alive, processes)), "processes to end")


def kill(process):
    with suppress(psutil.NoSuchProcess):
        process.kill()
    gone([process])


def worker_of(child):
    return child.parent().parent()  # the nursery is between them


@contextmanager
def frozen(process):
    process.suspend()
    try:
        yield
    finally:
        with suppress(psutil.NoSuchProcess):
            process.resume()


class Lab:
    """With a `database` and a `broker` the server has two workers beside it, or else its own."""

    def __init__(self, folder, database=None, broker=None):
        self.folder, self.database, self.broker = folder, database, broker
        self.data_dir = folder / ("a folder too deep for a socket " * 4) / "data"
        self.variables = dict(SETTINGS)
        if database:
            self.variables |= {"DATABASE_URL": database.create(), "REDIS_URL": broker.url}
        self.port, self.workers, self.seen = free_port(), [], set()
        self.fault_ended = self.recovered = 0.0
        self._serving = ExitStack()

    def start_server(self, **variables):
        self._serving.close()
        options = ("--port", str(self.port), "--workers", "0" if self.database else "1")
        variables |= self.variables
        serving = serve(self.data_dir, *options, first_use=bool(self.database), **variables)
        self.server = self._serving.enter_context(serving)

    @contextmanager
    def running(self):
        if sys.platform != "linux":
            pytest.skip("needs Linux's file leases")
        with ExitStack() as stack:
            self.disk = stack.enter_context(Disk(self.data_dir))
            stack.callback(lambda: gone(self.seen))
            stack.callback(self._serving.close)
            self.start_server()
            for _ in range(2 if self.database else 0):
                stack.enter_context(self._worker())
            command = [*SYLVIAN, "user", "token", "admin@localhost"]
            env = environment(self.data_dir, **self.variables)
            self.token = subprocess.check_output(command, env=env, text=True).strip()
            self.api = stack.enter_context(self.server.api(token=self.token))
            self.cohort = sensors.write_cohort(self.folder / "cohort", trials=12, strength=2)
            self.study = self.new_study()
            self.upload(self.study, *self.cohort.iterdir())
            self.undisturbed = self.numbers(self.queue())
            self.settle()
            yield self
            self.processes()

    @contextmanager
    def _worker(self):
        with (self.folder / "workers.log").open("a") as log:
            env = environment(self.data_dir, **self.variables, SYLVIAN_LOG_FORMAT="json")
            command = [*SYLVIAN, "worker", "--workers", "1"]
            worker = psutil.Popen(command, env=env, stdout=log, stderr=log, start_new_session=True)
            self.workers.append(worker)
        try:
            yield
        finally:
            worker.send_signal(signal.SIGINT)
            assert worker.wait(120) == 0

    def connect(self):
        if not self.database:
            path = self.data_dir / "sylvian.sqlite3"
            return closing(sqlite3.connect(path, timeout=60, isolation_level=None))
        connection = psycopg2.connect(self.variables["DATABASE_URL"])
        connection.autocommit = True
        return closing(connection)

    def rows(self, query):
        with self.connect() as connection:
            (cursor := connection.cursor()).execute(query)
            return cursor.fetchall()

    def log(self):
        return (self.folder / "workers.log" if self.database else self.server.log).read_text()

    def outcomes(self, analysis):
        """How each attempt at its steps has ended, by the log of the separate workers."""
        lines = self.log().split("\n")[:-1]
        events = [json.loads(line) for line in lines if line.startswith("{")]
        return [each["outcome"] for each in events if each.get("analysis") == analysis]

    def processes(self):
        found = set()
        for top in (self.server.process, *self.workers):
            if top.poll() is None:
                found |= {top := psutil.Process(top.pid), *top.children(recursive=True)}
        self.seen |= found
        return found

    def new_study(self):
        return self.api.post("/studies", json={"name": "Speech"}).json()["id"]

    def upload(self, study, *paths):
        files = {path.name: path for path in paths}
        verdicts = Uploader(self.server.url, self.token).upload(study, files, {})
        assert [each["verdict"] for each in verdicts] == ["imported"] * len(paths)
        for path in paths:
            [stored] = self.data_dir.glob(f"studies/{study}/recordings/*/{path.name}")
            assert stored.read_bytes() == path.read_bytes()

    def queue(self):
        queued = self.api.post(f"/studies/{self.study}/analyses", json={"recipe": RECIPE})
        return queued.raise_for_status().json()["id"]

    def act(self, analysis, action):
        return self.api.post(f"/analyses/{analysis}/{action}").raise_for_status().json()

    def held_at(self, moment):
        """Queue an analysis that cannot get past its first "step", or the writing of its "result".

        Gives the analysis and the gate, which opens at the end of the block.
        """
        self.settle()
        study = self.data_dir / "studies" / str(self.study)
        if moment == "step":
            # The second subject stays cached. All else is computed again.
            for (key,) in self.rows("SELECT key FROM sylvian_platform_step WHERE subject <> '02'"):
                if key:
                    shutil.rmtree(study / "cache" / key[:2] / key, ignore_errors=True)
            return self._behind(*study.glob("recordings/*/sub-01*.fif"))
        if not any(study.glob("cache/*/*/summary.json")):
            self.numbers(self.queue())
        [last] = [each.parent for each in study.glob("cache/*/*/summary.json")]
        return self._behind(last / "tables" / "window_tests.tsv")

    @contextmanager
    def _behind(self, path):
        with Gate(path, self.processes) as gate:
            yield self.queue(), gate
        self.fault_ended = time.monotonic()

    def numbers(self, analysis):
        ended = wait_for_analysis(self.api, analysis)
        self.recovered = time.monotonic()
        assert ended["state"] == "done", ended["error"]
        files = f"/analyses/{analysis}/files"
        paths = [each["path"] for each in self.api.get(files).json()]
        assert "report.html" in paths and "tables/connectivity.tsv" in paths
        return {p: p in _VARYING or self.api.get(f"{files}/{p}").content for p in paths}

    def completes(self, analysis):
        assert self.numbers(analysis) == self.undisturbed
        self.settle()

    def fails(self, analysis, cause):
        ended = wait_for_analysis(self.api, analysis)
        assert ended["state"] == "failed" and cause in ended["error"], ended["error"]
        self.shows_nothing(analysis)
        self.settle()

    def shows_nothing(self, analysis):
        assert self.api.get(f"/analyses/{analysis}/files").json() == []
        table = self.api.get(f"/analyses/{analysis}/files/tables/connectivity.tsv")
        assert table.status_code == 404

    def settle(self):
        """Wait until no job, draft or stray process is left, and see that the cache is whole."""
        busy = "SELECT 1 FROM sylvian_platform_{} WHERE state IN ('queued', 'running')"
        busy = " UNION ".join(map(busy.format, ("step", "batch", "assessment")))
        wait_until(lambda: not self.rows(busy), "jobs to end")
        wait_until(lambda: not any(self.data_dir.glob("scratch/*")), "drafts to be cleared")
        wait_until(lambda: not self._strays(), "stray processes to end")
        for folder in self.data_dir.glob("studies/*/cache/*/*"):
            assert len(folder.name) == 64 and (folder / "step.json").is_file()
        done = self.rows("SELECT id FROM sylvian_platform_analysis WHERE state = 'done'")
        results = self.data_dir.glob("studies/*/results/*")
        assert {each.name for each in results} == {str(number) for (number,) in done}

    def _strays(self):
        """Those that have lost their place in the lab, and children with no job."""
        own = self.processes()
        strays = [each for each in self.seen - own if alive(each)]
        for each in own:
            with suppress(psutil.Error, AttributeError):
                if "sylvian.engine.nursery" in each.parent().cmdline():
                    strays.append(each)
        return strays
