"""Run work in a fresh process that can be watched, limited and stopped.

Inside a prefork worker, joblib drops to one job, multiprocessing refuses and numba can hang.
A child also gives its memory back, and cannot take the worker down with it.
"""

import json
import queue
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

import psutil

from sylvian.engine.plan import Plan
from sylvian.engine.starting import Child, child_environment, start_child
from sylvian.engine.steps import Step

_POLL_SECONDS = 0.2
_KILLED = -9
_STEP = "sylvian.engine.child_main:compute_step"
_RESULT = "sylvian.engine.child_main:assemble_result"


class ChildFailed(Exception):
    """The work failed. The message is for the user; a traceback goes to the log."""

    def __init__(self, message: str, *, bad_input: bool = False) -> None:
        super().__init__(message)
        self.bad_input = bad_input


class ChildDied(ChildFailed):
    """The process was killed or crashed, which another try may escape."""


class ChildStopped(Exception):
    """The work was stopped because `Watcher.should_stop` said so."""


@dataclass(frozen=True)
class Watcher:
    """Callbacks for a running child. All are called in the caller's own thread."""

    log: Callable[[str], None] = lambda line: None
    progress: Callable[[float], None] = lambda fraction: None
    should_stop: Callable[[], bool] = lambda: False  # asked at least five times a second
    memory_limit: int | None = None  # resident bytes
    memory: Callable[[int], None] = lambda used: None


def compute_in_child(
    step: Step, cache_root: Path, threads: int, watcher: Watcher, drafts: Path | None = None
) -> None:
    arguments = {"step": step.model_dump(mode="json"), "root": str(cache_root), "threads": threads}
    call_in_child(_STEP, arguments | {"drafts": drafts and str(drafts)}, watcher)


def write_result_in_child(plan: Plan, cache_root: Path, out: Path, watcher: Watcher) -> None:
    arguments = {"plan": plan.model_dump(mode="json"), "root": str(cache_root), "out": str(out)}
    call_in_child(_RESULT, arguments, watcher)


def call_in_child(function: str, arguments: dict[str, Any], watcher: Watcher) -> Any:
    """Call "module:function" with JSON keyword arguments, and return its JSON value."""
    is_step = function in (_STEP, _RESULT)
    work = arguments["step"]["function"] if function == _STEP else function
    modules = _result_writers() if function == _RESULT else work.partition(":")[0]
    child = start_child(modules, is_step=is_step)
    request = {"function": function, "arguments": arguments, "folder": str(Path.cwd())}
    request["environment"] = child_environment(is_step=is_step)
    events: queue.Queue[dict[str, Any] | None] = queue.Queue()
    streams = (map(json.loads, child.events), ({"log": line.rstrip()} for line in child.log))
    threads = [threading.Thread(target=_pump, args=(s, events), daemon=True) for s in streams]
    # A long request waits for the child to read it, and the watcher must not.
    threads.append(threading.Thread(target=_write, args=(child, json.dumps(request)), daemon=True))
    outcome: dict[str, Any] = {}
    try:
        for thread in threads:
            thread.start()
        _watch(events, len(streams), watcher, outcome)
    finally:
        _end(child, outcome, threads)
    if "value" in outcome:
        return outcome["value"]
    if "error" in outcome:
        raise ChildFailed(outcome["error"], bad_input=outcome["bad_input"])
    status = outcome.get("exit", "unknown")
    hint = "The machine may have run out of memory." if status == _KILLED else "See its log."
    raise ChildDied(f"The process ended without an answer (exit status {status}). {hint}")


@cache
def _result_writers() -> str:
    reports = (each.module for each in entry_points(group="sylvian.reports"))
    return " ".join(["sylvian.engine.results", *reports])


def _write(child: Child, request: str) -> None:
    with suppress(BrokenPipeError):  # a child that died at once is reported by its silence
        print(request, file=child.requests, flush=True)


def _pump(stream: Iterable[dict[str, Any]], events: queue.Queue[dict[str, Any] | None]) -> None:
    with suppress(ValueError):  # a line cut short by a kill
        for event in stream:
            events.put(event)
    events.put(None)


def _watch(
    events: queue.Queue[dict[str, Any] | None],
    open_streams: int,
    watcher: Watcher,
    outcome: dict[str, Any],
) -> None:
    while open_streams:
        if watcher.should_stop():
            raise ChildStopped
        _check_memory(outcome.get("process"), watcher)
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
        elif "pid" in event:
            with suppress(psutil.NoSuchProcess):  # psutil notices when an id has been reused
                outcome["process"] = psutil.Process(event["pid"])
        else:
            outcome |= event


def _end(child: Child, outcome: dict[str, Any], threads: list[threading.Thread]) -> None:
    """One that has not yet said who it is ends by itself, when it finds its requests closed."""
    if process := child.process or outcome.get("process"):
        with suppress(psutil.NoSuchProcess):
            process.kill()
    *readers, writer = threads
    writer.join()
    with suppress(BrokenPipeError):
        child.requests.close()
    for reader, stream in zip(readers, (child.events, child.log), strict=True):
        reader.join(timeout=5)
        if not reader.is_alive():
            stream.close()
    if child.process:
        outcome["exit"] = child.process.wait()


def _check_memory(process: psutil.Process | None, watcher: Watcher) -> None:
    with suppress(psutil.NoSuchProcess):
        used, limit = process.memory_info().rss if process else 0, watcher.memory_limit
        watcher.memory(used)
        if limit is not None and used > limit:
            raise ChildFailed(
                f"The step needed more memory than its limit of {limit / 1e9:.1f} GB. "
                "Raise SYLVIAN_STEP_MEMORY_GB, or analyse less at once."
            )
