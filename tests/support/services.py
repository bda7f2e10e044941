"""A real PostgreSQL and a real Redis, each on a free loopback port and in a folder of its own.

with postgresql() as database, redis() as broker:
    serve(folder, DATABASE_URL=database.create(), REDIS_URL=broker.url)

The fixture `postgresql_server` is one that a whole test process shares. Never stop that one.
"""

import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psycopg2
from redis import Redis, RedisError

from tests.support.absences import missing
from tests.support.server import wait_until


def free_port():
    """Below those of outgoing connections, so that it is still free after a restart."""
    while True:
        port = 10_000 + secrets.randbelow(22_000)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


class _Daemon:
    stop_signal = signal.SIGTERM

    def __init__(self, folder, **account):
        self.folder, self.port, self._account = folder, free_port(), account

    def start(self):
        log = self.folder / "log"
        with log.open("a") as output:
            self.process = subprocess.Popen(
                self.command(), cwd=self.folder, stdout=output, stderr=output, **self._account
            )

        def ready():
            assert self.process.poll() is None, log.read_text()
            return self.answers()

        wait_until(ready, f"{type(self).__name__} to start")

    def stop(self, how=None):
        self.process.send_signal(how or self.stop_signal)
        self.process.wait(60)


class PostgreSQL(_Daemon):
    stop_signal = signal.SIGINT  # ends open connections; SIGQUIT is a crash

    def __init__(self, folder, programs, **account):
        super().__init__(folder, **account)
        self.programs = programs
        # Linguistic order, as a lab's server has it, and not the bytes' order of SQLite.
        options = ["-U", "sylvian", "-A", "trust", "-E", "UTF8", "--locale=C.UTF-8", "--no-sync"]
        options += ["--locale-provider=icu", "--icu-locale=en-US"]
        initdb = [programs / "initdb", "-D", folder / "data", *options]
        subprocess.run(initdb, cwd=folder, check=True, capture_output=True, **account)

    def command(self):
        where = ["-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        return [self.programs / "postgres", "-D", self.folder / "data", *where, "-F"]

    def url(self, name="postgres"):
        return f"postgresql://sylvian@127.0.0.1:{self.port}/{name}"

    def answers(self):
        with suppress(psycopg2.OperationalError), closing(psycopg2.connect(self.url())):
            return True

    def create(self):
        """The URL of a new, empty database."""
        name = f"sylvian_{secrets.token_hex(4)}"
        with closing(psycopg2.connect(self.url())) as connection:
            connection.autocommit = True
            connection.cursor().execute(f"CREATE DATABASE {name}")
        return self.url(name)


class RedisServer(_Daemon):
    """It keeps nothing on disk, so it starts empty."""

    def command(self):
        return ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def answers(self):
        with suppress(RedisError), Redis.from_url(self.url) as client:
            return client.ping()


@contextmanager
def _started(daemon):
    daemon.start()
    try:
        yield daemon
    finally:
        daemon.stop()


@contextmanager
def postgresql():
    found = [shutil.which("initdb"), *Path("/usr/lib/postgresql").glob("*/bin/initdb")]
    initdb = next(filter(None, reversed(found)), None) or missing("needs PostgreSQL's initdb")
    with tempfile.TemporaryDirectory(prefix="sylvian-postgresql-") as folder:
        account = {}
        if os.geteuid() == 0:  # whom PostgreSQL refuses
            nobody = pwd.getpwnam("nobody")
            account = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            os.chown(folder, nobody.pw_uid, nobody.pw_gid)
        programs = Path(initdb).resolve().parent
        with _started(PostgreSQL(Path(folder), programs, **account)) as server:
            yield server


@contextmanager
def redis():
    if not shutil.which("redis-server"):
        missing("needs redis-server on PATH")
    with (
        tempfile.TemporaryDirectory(prefix="sylvian-redis-") as folder,
        _started(RedisServer(Path(folder))) as server,
    ):
        yield server
