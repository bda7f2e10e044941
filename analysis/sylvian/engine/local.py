"""Running a plan on this machine, with no server."""

import logging
import os
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from sylvian.engine.cache import Cache
from sylvian.engine.child import ChildFailed, Watcher, compute_in_child
from sylvian.engine.plan import Plan
from sylvian.engine.results import Result, write_result
from sylvian.engine.steps import Step, digest
from sylvian.engine.waiting import ReviewNeeded, held_back
from sylvian.errors import InputError
from sylvian.locations import data_dir
from sylvian.locking.files import read_lock
from sylvian.locking.local import held_to_lock
from sylvian.recipes.base import Recipe
from sylvian.reproduction import verdicts
from sylvian.reproduction.preparing import prepare

logger = logging.getLogger(__name__)


def run(
    recipe: str | Path | Mapping[str, Any] | Recipe,
    data: str | Path,
    out: str | Path,
    *,
    jobs: int = 1,
    cache: str | Path | None = None,
    options: Mapping[str, Any] | None = None,
    fresh: bool = False,
    locked: str | Path | None = None,
) -> Result:
    """Run an analysis and write its result folder.

    `recipe` is a file or a mapping. `data` is a BIDS folder, a folder of `sub-<label>_...` files,
    or one file. `out` must be absent or empty. `jobs` cores are used, and do not change the
    numbers. Steps are kept in `cache`: by default a folder for this dataset in the data folder.
    `options` are reader options, such as {"slope": "+"}, for every recording that has them.

    A result's zip, folder or recipe.yaml as `recipe` reproduces that result, if `data` has its
    files and `fresh` is not set. `provenance["rerun"]` of the new result says how that went.
    `locked` is a study's lock file. `summary["lock"]` then says whether the result follows it.
    Raises `InputError` when the recipe or the data cannot be used, or a review is still needed.
    """
    data, out = Path(data).absolute(), Path(out).resolve()
    if jobs < 1:
        raise InputError(f"jobs must be at least 1, but got {jobs}.")
    _check_writable(out)
    store = Cache(Path(cache) if cache else default_cache(data))
    lock = read_lock(Path(locked)) if locked else None
    with ExitStack() as stack:
        prepared = prepare(recipe, data, options, fresh=fresh, stack=stack, tell=logger.warning)
        plan, verdict = held_to_lock(prepared, lock), prepared.verdict
        cached = [store.has(step) for step in plan.steps]
        compute_plan(plan, store, jobs)
    if prepared.original:
        again = Result(store.folder(plan.steps[-1].key))
        verdict = verdicts.compare(prepared.original, again, cached)
        if verdict.outcome == "different":
            plan = plan.warning_first(verdict.sentence)
        logging.getLogger(verdicts.__name__).warning(verdict.sentence)
    facts = {"unread": prepared.unread, "rerun": verdict and verdict.model_dump()}
    return write_result(plan, store, out, facts)


def default_cache(data: Path) -> Path:
    return data_dir() / "run-cache" / digest(str(data.resolve()))[:16]


def compute_plan(plan: Plan, cache: Cache, jobs: int = 1) -> None:
    """Compute what is not cached. When a subject fails or awaits a review, the others finish."""
    held = held_back(plan)
    free = [step for step in plan.steps if step.key not in held]
    done = {step.key for step in free if cache.has(step)}
    waiting = [step for step in free if step.key not in done]
    if done:
        logger.info("%d of %d steps are cached.", len(done), len(plan.steps))
    failures: dict[str | None, str] = {}

    def settle(step: Step, outcome: Callable[[], None]) -> None:
        try:
            outcome()
        except (InputError, ChildFailed) as error:
            if isinstance(error, ChildFailed) and not error.bad_input:
                raise
            # Leaving a subject out is no remedy for a variant that cannot be computed.
            failures.setdefault(None if step.variant else step.subject, f"{_label(step)}: {error}")
        else:
            done.add(step.key)
            logger.info("[%d/%d] %s", len(done), len(plan.steps), _label(step))

    if jobs == 1 or len(waiting) == 1:
        for step in waiting:
            if done.issuperset(step.needs.values()):
                settle(step, partial(cache.compute, step, threads=jobs))
    else:
        _compute_in_children(waiting, done, cache, jobs, settle)
    if failures:
        raise InputError(_explain(failures, {step.subject for step in plan.steps} - {None}))
    if held:
        raise ReviewNeeded(plan, cache)


def _compute_in_children(
    waiting: list[Step],
    done: set[str],
    cache: Cache,
    jobs: int,
    settle: Callable[[Step, Callable[[], None]], None],
) -> None:
    stopping = threading.Event()
    watcher = Watcher(log=logging.getLogger("sylvian.steps").debug, should_stop=stopping.is_set)
    running: dict[Future[None], Step] = {}
    with ThreadPoolExecutor(jobs) as pool:
        try:
            while True:
                ready = [step for step in waiting if done.issuperset(step.needs.values())]
                # The last subjects spread over the cores that the others have left.
                busy = {step.subject for step in (*ready, *running.values())}
                threads = max(1, jobs // max(1, len(busy)))
                for step in ready[: jobs - len(running)]:
                    waiting.remove(step)
                    running[pool.submit(compute_in_child, step, cache.root, threads, watcher)] = (
                        step
                    )
                if not running:
                    return
                for future in wait(running, return_when=FIRST_COMPLETED).done:
                    settle(running.pop(future), future.result)
        finally:
            stopping.set()


def _check_writable(out: Path) -> None:
    """Found out now, and not after an hour of work."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError(
            f"{out} already exists, and a result is never overwritten. Pick a new one."
        )
    parent = next(folder for folder in out.parents if folder.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise InputError(f"{out} cannot be made, because {parent} is not a writable folder.")


def _label(step: Step) -> str:
    label = f"Subject {step.subject}, {step.title.lower()}" if step.subject else step.title
    return f"{label} (for the robustness check)" if step.variant and step.subject else label


def _explain(failures: dict[str | None, str], everyone: set[str | None]) -> str:
    lines = list(failures.values())
    subjects = sorted(subject for subject in failures if subject)
    if 0 < len(subjects) < len(everyone):
        listed = ", ".join(f'"{subject}"' for subject in subjects)
        lines.append(f"To go on without them, add to the recipe: exclude_subjects: [{listed}]")
    return "\n".join(lines)
