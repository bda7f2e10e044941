"""The far side of `child.call_in_child`: JSON events on standard output, the log on error."""

import json
import logging
import os
import sys
import threading
import traceback
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, TextIO

from sylvian.disk import DISK_FULL, is_disk_full
from sylvian.engine.cache import Cache
from sylvian.engine.plan import Plan
from sylvian.engine.steps import Step
from sylvian.errors import InputError

_NICENESS = 10  # pages and heartbeats go first
_NO_MEMORY = "The step ran out of memory. Start fewer workers, or analyse less at once."


def compute_step(step: dict[str, Any], root: str, threads: int, drafts: str | None = None) -> None:
    Cache(Path(root)).compute(
        Step.model_validate(step),
        threads=threads,
        progress=report_progress,
        drafts=Path(drafts) if drafts else None,
    )


def assemble_result(plan: dict[str, Any], root: str, out: str) -> None:
    from sylvian.engine.results import write_result  # steps do not need its imports

    write_result(Plan.model_validate(plan), Cache(Path(root)), Path(out))


def report_progress(done: float) -> None:
    """Tell the parent what fraction of the work is done."""
    _send(progress=done)


@cache
def _events() -> TextIO:
    """Take standard output for events, so that a library's prints land in the log."""
    stream = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    return stream


def _send(**event: Any) -> None:
    _events().write(json.dumps(event) + "\n")
    _events().flush()


def _exit_with_parent() -> None:
    while os.read(0, 1024):  # the pipe closes when the parent dies, however it dies
        pass
    os._exit(1)


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return _NO_MEMORY
    return DISK_FULL if is_disk_full(error) else f"Unexpected {type(error).__name__}: {error}"


def main() -> None:
    _send(pid=os.getpid())
    request = json.loads(sys.stdin.readline())
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    os.nice(_NICENESS)
    logging.basicConfig(format="%(message)s")
    logging.getLogger("sylvian").setLevel(logging.INFO)
    # A forked child has those that its nursery started with.
    os.chdir(request["folder"])
    os.environ.clear()
    os.environ.update(request["environment"])
    try:
        _send(value=resolve_name(request["function"])(**request["arguments"]))
    except InputError as error:
        _send(error=str(error), bad_input=True)
    except Exception as error:
        traceback.print_exc()
        _send(error=_cause(error), bad_input=False)


if __name__ == "__main__":
    # Under its own name, so that `compute_step` and `main` share one event stream.
    resolve_name("sylvian.engine.child_main:main")()
