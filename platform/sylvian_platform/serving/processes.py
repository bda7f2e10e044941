"""Child processes that are restarted when they die, and never outlive this one."""

import logging
import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

logger = logging.getLogger(__name__)

# Becomes the command, after leaving a shell behind that waits on our pipe. The pipe closes
# when this process dies, however it dies, and the shell then ends the command's process group.
# If a member of that group is paused then, the kernel first sends SIGHUP to all of it.
_TETHER = 'exec 3<&0; (trap "" HUP; read -r _ <&3; kill -s TERM 0) & exec "$@" </dev/null 3<&-'
_SECONDS_TO_STOP = 6
_SECONDS_BETWEEN_STARTS = 3
_SECONDS_BETWEEN_CHECKS = 10


class Service:
    def __init__(self, name: str, command: Sequence[str]) -> None:
        self.name = name
        self._command = ["/bin/sh", "-c", _TETHER, "sh", *command]
        self.start()

    def start(self) -> None:
        self._started = time.monotonic()
        # A group of its own, so that Ctrl-C reaches only us and we stop things in order. Not a
        # session: Linux shares the cores equally between those, whatever a step's niceness.
        self._process = subprocess.Popen(
            self._command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, process_group=0
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def revive(self) -> None:
        if not self.alive and time.monotonic() - self._started > _SECONDS_BETWEEN_STARTS:
            status = self._process.returncode
            logger.warning("The %s ended with status %s. Starting it again.", self.name, status)
            self.stop()
            self.start()

    def ask_to_stop(self) -> None:
        assert self._process.stdin
        if not self._process.stdin.closed:
            self._process.stdin.close()

    def stop(self) -> None:
        self.ask_to_stop()
        try:
            self._process.wait(_SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            with suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()


@contextmanager
def running(*services: Service) -> Iterator[Sequence[Service]]:
    try:
        yield services
    finally:
        for service in services:
            service.ask_to_stop()
        for service in services:
            service.stop()


def stop_on_signals() -> threading.Event:
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, lambda *_: stop.set())
    return stop


def supervise(
    services: Sequence[Service], stop: threading.Event, check: Callable[[], None] = lambda: None
) -> None:
    """`check` is called now and then, and ends it all by raising."""
    checked = time.monotonic()
    while not stop.is_set():
        if time.monotonic() - checked > _SECONDS_BETWEEN_CHECKS:
            check()
            checked = time.monotonic()
        for service in services:
            service.revive()
        time.sleep(0.1)  # not `stop.wait`, whose lock the signal handler would need
