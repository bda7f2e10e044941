"""Starts a child: forked by a `nursery` on Linux, and elsewhere as a new interpreter."""

import os
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import TextIO

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")

_lock = threading.Lock()
# By this process's id, as a forked worker inherits the dictionary, and by kind.
_nurseries: dict[tuple[int, str], tuple[socket.socket, subprocess.Popen]] = {}


@dataclass(frozen=True)
class Child:
    requests: TextIO  # closing it ends the child
    events: TextIO
    log: TextIO
    process: subprocess.Popen | None  # None if a nursery is its parent


def child_environment(*, is_step: bool) -> dict[str, str]:
    defaults = {"MNE_LOGGING_LEVEL": "warning"}
    # MNE compiles for 15 s to fit five head coils. Steps bear that, once for an install, because
    # they must agree to the last bit with those that run in a notebook.
    if not is_step:
        defaults["MNE_USE_NUMBA"] = "false"
    return defaults | os.environ | _ONE_THREAD | {"PYTHONIOENCODING": "utf-8"}


def start_child(modules: str, *, is_step: bool) -> Child:
    """`modules`, between spaces, are worth loading ahead: later children will need them too."""
    pipes = [os.pipe() for _ in range(3)]
    ours, theirs = [pipes[0][1], pipes[1][0], pipes[2][0]], [pipes[0][0], pipes[1][1], pipes[2][1]]
    requests = os.fdopen(ours[0], "w", encoding="utf-8")
    events, log = (os.fdopen(end, encoding="utf-8", errors="replace") for end in ours[1:])
    try:
        process = None
        if can_fork():
            _ask_nursery(modules, theirs, is_step=is_step)
        else:
            process = _python("child_main", is_step, streams=theirs)
    finally:
        for end in theirs:
            os.close(end)
    return Child(requests, events, log, process)


@cache
def can_fork() -> bool:
    """macOS's system libraries do not survive a fork, and old kernels have no pidfd."""
    with suppress(AttributeError, OSError):
        os.close(os.pidfd_open(os.getpid()))
        return True
    return False


def _ask_nursery(modules: str, streams: list[int], *, is_step: bool) -> None:
    key = os.getpid(), "steps" if is_step else "reading"
    with _lock:
        if key in _nurseries:
            requests, process = _nurseries[key]
            with suppress(OSError):
                socket.send_fds(requests, [modules.encode()], streams)
                return
            requests.close()  # it has retired, or was killed
            threading.Thread(target=process.wait, daemon=True).start()
        requests, far_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with far_end:
            process = _python("nursery", is_step, str(far_end.fileno()), key[1], kept=far_end)
        _nurseries[key] = requests, process
        socket.send_fds(requests, [modules.encode()], streams)


def _python(
    program: str,
    is_step: bool,
    *arguments: str,
    streams: list[int] | None = None,
    kept: socket.socket | None = None,
) -> subprocess.Popen:
    stdin, stdout, stderr = streams or [subprocess.DEVNULL] * 3
    return subprocess.Popen(
        [sys.executable, "-P", "-m", f"{__package__}.{program}", *arguments],
        stdin=stdin,
        stdout=stdout,
        stderr=stderr,
        pass_fds=[kept.fileno()] if kept else [],
        env=child_environment(is_step=is_step),
        # Ctrl-C reaches the parent, which decides. In a session of its own, niceness would be void.
        process_group=0,
    )
