"""Run work in a fresh process that can be watched, limited and stopped.

Inside a prefork worker, joblib drops to one job, multiprocessing refuses and numba can hang.
A child also gives its memory back, and cannot take the worker down with it.
"""

import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from sylvian.engine.plan import Plan
from sylvian.engine.steps import Step

_POLL_SECONDS = 0.2
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class ChildFailed(Exception):
    """The work failed. The message is for the user; a traceback goes to the log."""

    def __init__(self, message: str, *, bad_input: bool = False) -> None:
        super().__init__(message)
        self.bad_input = bad_input


class ChildStopped(Exception):
    """The work was stopped because `Watcher.should_stop` said so."""


@dataclass(frozen=True)
class Watcher:
    """Callbacks for a running child. All are called in the caller's own thread."""

    log: Callable[[str], None] = lambda line: None
    progress: Callable[[float], None] = lambda fraction: None
    should_stop: Callable[[], bool] = lambda: False  # asked at least five times a second
    memory_limit: int | None = None  # resident bytes


def compute_in_child(step: Step, cache_root: Path, threads: int, watcher: Watcher) -> None:
    arguments = {"step": step.model_dump(mode="json"), "root": str(cache_root), "threads": threads}
    call_in_child("sylvian.engine.child_main:compute_step", arguments, watcher)


def write_result_in_child(plan: Plan, cache_root: Path, out: Path, watcher: Watcher) -> None:
    arguments = {"plan": plan.model_dump(mode="json"), "root": str(cache_root), "out": str(out)}
    call_in_child("sylvian.engine.child_main:assemble_result", arguments, watcher)


def call_in_child(function: str, arguments: dict[str, Any], watcher: Watcher) -> Any:
    """Call "module:function" with JSON keyword arguments, and return its JSON value."""
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", "sylvian.engine.child_main"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | _ONE_THREAD | {"PYTHONIOENCODING": "utf-8"},
        encoding="utf-8",
        errors="replace",
        start_new_session=True,  # Ctrl-C reaches the parent, which decides
    )
    assert child.stdin and child.stdout and child.stderr
    events: queue.Queue[dict[str, Any] | None] = queue.Queue()
    streams = (map(json.loads, child.stdout), ({"log": line.rstrip()} for line in child.stderr))
    readers = [threading.Thread(target=_pump, args=(s, events), daemon=True) for s in streams]
    with suppress(BrokenPipeError), child:
        try:
            for reader in readers:
                reader.start()
            with suppress(BrokenPipeError):  # a child that died at once is reported below
                request = {"function": function, "arguments": arguments}
                print(json.dumps(request), file=child.stdin, flush=True)
            outcome = _watch(child.pid, events, len(readers), watcher)
        finally:
            child.kill()
            for reader in readers:
                reader.join(timeout=5)
    if "value" in outcome:
        return outcome["value"]
    if "error" in outcome:
        raise ChildFailed(outcome["error"], bad_input=outcome["bad_input"])
    raise ChildFailed(
        f"The process ended without an answer (exit status {child.returncode}). "
        "The machine may have run out of memory."
    )


def _pump(stream: Iterable[dict[str, Any]], events: queue.Queue[dict[str, Any] | None]) -> None:
    with suppress(ValueError):  # a line cut short by a kill
        for event in stream:
            events.put(event)
    events.put(None)


def _watch(
    pid: int, events: queue.Queue[dict[str, Any] | None], open_streams: int, watcher: Watcher
) -> dict[str, Any]:
    outcome: dict[str, Any] = {}
    while open_streams:
        if watcher.should_stop():
            raise ChildStopped
        _check_memory(pid, watcher.memory_limit)
        try:
            event = events.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            continue
        if event is None:
            open_streams -= 1
        elif "log" in event:
            watcher.log(event["log"])
        elif "progress" in event:
            watcher.progress(event["progress"])
        else:
            outcome = event
    return outcome


def _check_memory(pid: int, limit: int | None) -> None:
    with suppress(psutil.NoSuchProcess):
        if limit is not None and psutil.Process(pid).memory_info().rss > limit:
            raise ChildFailed(
                f"The step needed more memory than its limit of {limit / 1e9:.1f} GB."
            )
