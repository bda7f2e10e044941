"""A real `sylvian serve`, with its broker and workers, on a free port.

with serve(tmp_path / "data") as server:
    page.goto(server.link)
    api = server.api("admin@localhost")
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import httpx
import psutil

SYLVIAN = [sys.executable, "-c", "import sys, sylvian_frontend.cli as c; sys.exit(c.main())"]
ADMIN = "admin@localhost"  # whom `Server.link` signs in
_DATABASE = "sylvian.sqlite3"


def wait_until(condition, what, seconds=240):
    """Poll until `condition()` gives something, and return that. The limit only ends a hang."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.2)
    return found


def environment(data_dir, **extra):
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("SYLVIAN_", "MNE_")) and name not in ("DATABASE_URL", "REDIS_URL")
    }
    return inherited | {"SYLVIAN_DATA_DIR": str(data_dir)} | extra


def sylvian(data_dir, *arguments, **variables):
    """Run a command to its end."""
    command = [*SYLVIAN, *map(str, arguments)]
    env = environment(data_dir, **variables)
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=600)


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@dataclass
class Server:
    process: subprocess.Popen
    data_dir: Path
    log: Path  # all that it printed
    url: str
    link: str  # signs in once

    def run(self, *arguments, token=""):
        return sylvian(self.data_dir, *arguments, SYLVIAN_URL=self.url, SYLVIAN_TOKEN=token)

    def token(self, email=ADMIN):
        made = self.run("user", "token", email)
        assert made.returncode == 0, made.stderr
        return made.stdout.strip()

    def api(self, email=ADMIN, *, token=None):
        headers = {"Authorization": f"Bearer {token or self.token(email)}"}
        base = f"{self.url}/api/v1"
        return httpx.Client(base_url=base, headers=headers, timeout=60, trust_env=False)

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)


def wait_for_analysis(api, analysis_id):
    """The analysis as the API gives it, once it has ended."""

    def ended():
        analysis = api.get(f"/analyses/{analysis_id}").json()
        return analysis if analysis["state"] not in ("queued", "running") else None

    return wait_until(ended, f"analysis {analysis_id}", seconds=900)


@cache
def _migrated_database():
    start = "import django.db, sylvian_platform.startup as s; s.start_django()"
    command = [sys.executable, "-c", f"{start}; django.db.connection.close()"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(command, env=environment(folder), check=True)
        return (Path(folder) / _DATABASE).read_bytes()


@contextmanager
def serve(data_dir, *options, first_use=False, **variables):
    """Options, such as "--demo", go to `sylvian serve`, and variables into its environment.

    Only with `first_use` does it make its own database, which is half the work of starting.
    """
    data_dir = Path(data_dir)
    data_dir.parent.mkdir(parents=True, exist_ok=True)
    if not first_use and not (data_dir / _DATABASE).exists():
        data_dir.mkdir(mode=0o700, exist_ok=True)
        (data_dir / _DATABASE).write_bytes(_migrated_database())
    log = data_dir.with_name(f"{data_dir.name}.log")
    with log.open("w") as output:
        process = subprocess.Popen(
            [*SYLVIAN, "serve", "--port", "0", *options],
            env=environment(data_dir, **variables),
            stdout=output,
            stderr=subprocess.STDOUT,
            start_new_session=True,  # or its steps would give way to the other tests
        )

    def printed_link():
        assert process.poll() is None, log.read_text()
        return re.search(r"(http://[\d.:]+)/link/\w+(?=\n)", log.read_text())

    try:
        link = wait_until(printed_link, "the server to start")
        yield Server(process, data_dir, log, url=link[1], link=link[0])
    finally:
        process.terminate()
        try:
            process.wait(30)
        finally:
            process.kill()
            print(log.read_text())  # pytest shows it when a test fails
