"""Real obstacles that stop a process at a chosen moment, so that no test has to race it."""

import fcntl
import os
import re
import shutil
import signal
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from tests.support.server import wait_until


class Gate:
    """Whoever opens the file has to wait, for up to 45 s, because we hold a lease on it."""

    def __init__(self, path, suspects):
        self._path, self._suspects, self._caught = path, suspects, []

    def __enter__(self):
        self._file = os.open(self._path, os.O_RDONLY)
        wait_until(self._close, "others to close the file")
        return self

    def __exit__(self, *_):
        self.open()

    def open(self):
        if self._file is not None:
            os.close(self._file)
            self._file = None
        for each in self._caught:
            with suppress(psutil.NoSuchProcess):
                each.resume()

    def catch(self, unless=lambda: False):
        """The next process to arrive. It is paused, so that it stays until the gate opens."""
        process = wait_until(lambda: self._waiting() or unless(), f"a reader of {self._path.name}")
        if not isinstance(process, psutil.Process):
            return None
        self._caught.append(process)
        with suppress(psutil.NoSuchProcess):
            process.suspend()
            at_rest = (psutil.STATUS_STOPPED, psutil.STATUS_ZOMBIE)
            wait_until(lambda: process.status() in at_rest, "it to pause")
        fcntl.fcntl(self._file, fcntl.F_SETLEASE, fcntl.F_UNLCK)
        self._close()  # with the whole 45 s for the next
        return process

    def _close(self):
        fcntl.fcntl(self._file, fcntl.F_SETSIG, signal.SIGURG)  # the default would end us
        with suppress(BlockingIOError):
            fcntl.fcntl(self._file, fcntl.F_SETLEASE, fcntl.F_WRLCK)
            return True

    def _waiting(self):
        blocked = re.findall(r"-> LEASE +BREAKER +\w+ +(\d+)", Path("/proc/locks").read_text())
        found = (each for each in self._suspects() if str(each.pid) in blocked) if blocked else ()
        return next((each for each in found if each not in self._caught), None)


class Disk:
    """A small tmpfs, where mounting is allowed. It is made full by shrinking it."""

    _SIZE = 2 * 10**9  # a limit, and no memory that is taken

    def __init__(self, folder):
        self._folder = folder

    def __enter__(self):
        self._folder.mkdir(parents=True)
        self.is_own = self._mount(f"size={self._SIZE},mode=700", "-t", "tmpfs", "tmpfs")
        return self

    def __exit__(self, *_):
        if self.is_own:
            subprocess.run(["umount", "--lazy", self._folder], check=True)

    def require(self):
        if not self.is_own:
            pytest.skip("needs the right to mount a tmpfs")

    @contextmanager
    def full(self):
        def shrink():
            return self._mount(f"remount,size={shutil.disk_usage(self._folder).used}")

        wait_until(shrink, "the disk to shrink")
        try:
            yield
        finally:
            assert self._mount(f"remount,size={self._SIZE}")

    def _mount(self, options, *source):
        command = ["mount", "-o", options, *source, self._folder]
        return subprocess.run(command, capture_output=True).returncode == 0


@contextmanager
def barrier(lab, table, when):
    """PostgreSQL holds up such an update until the block ends. Gives a wait for the first one."""
    waiting = "SELECT 1 FROM pg_locks WHERE locktype = 'advisory' AND objid = 7 AND NOT granted"
    with lab.connect() as connection:
        connection.cursor().execute(
            f"""CREATE OR REPLACE FUNCTION wait() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(7); RETURN NEW; END';
            CREATE OR REPLACE TRIGGER barrier BEFORE UPDATE ON sylvian_platform_{table}
            FOR EACH ROW WHEN ({when}) EXECUTE FUNCTION wait();
            SELECT pg_advisory_lock(7)"""
        )
        yield lambda: wait_until(lambda: lab.rows(waiting), f"an update of a {table}")
