"""The step cache: one folder per key, which appears whole or not at all."""

import json
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from threadpoolctl import threadpool_limits

from sylvian.disk import sync, sync_tree
from sylvian.engine.steps import Step, StepContext, digest, installed_versions, library_versions
from sylvian.errors import InputError
from sylvian.io.checksums import require_unchanged

logger = logging.getLogger(__name__)

RECORD = "step.json"


@dataclass(frozen=True)
class Cache:
    root: Path

    def folder(self, key: str) -> Path:
        return self.root / key[:2] / key

    def has(self, step: Step) -> bool:
        return (self.folder(step.key) / RECORD).is_file()

    def record(self, step: Step) -> dict[str, Any]:
        """When a cached step was computed, and how long that took."""
        return json.loads((self.folder(step.key) / RECORD).read_text(encoding="utf-8"))

    def compute(
        self,
        step: Step,
        *,
        threads: int = 1,
        progress: Callable[[float], None] = lambda _: None,
        drafts: Path | None = None,
    ) -> None:
        """Run a step in this process, unless its output is already here.

        It writes in `drafts`, on the cache's own disk, or else beside its final place.
        """
        if self.has(step):
            return
        if {step.environment} != {digest(library_versions()), digest(installed_versions())}:
            raise InputError(
                "Sylvian or its libraries were updated since this analysis was planned. "
                "Restart the server and its workers, then retry."
            )
        drafts = drafts or self.folder(step.key).parent
        drafts.mkdir(parents=True, exist_ok=True)
        out = Path(tempfile.mkdtemp(prefix=f"{step.key}.", suffix=".partial", dir=drafts))
        needs = {name: self.folder(key) for name, key in step.needs.items()}
        context = StepContext(step.subject, step.inputs, needs, out, step.seed, threads, progress)
        made = out.stat()
        # While it is open, no other folder can get its number. Windows cannot open one.
        opened = os.open(out if os.name == "posix" else os.devnull, os.O_RDONLY)
        try:
            started, cpu_started = time.perf_counter(), time.process_time()
            function = resolve_name(step.function)
            # BLAS sums in another order on more threads. Steps spread their own work instead,
            # in fixed pieces, so that the numbers never depend on the number of cores.
            with threadpool_limits(1):
                function(context, **step.settings)
            # Output made from a file that has changed must not be cached under its old checksum.
            for source in step.inputs:
                require_unchanged(source)
            # A step that was given up on may have run on while its folders were cleared away.
            has_needs = all((folder / RECORD).is_file() for folder in needs.values())
            if not has_needs or not os.path.samestat(made, out.stat()):
                raise InputError("The step's files were deleted while it ran. Try again.")
            record = {
                "computed": datetime.now(UTC).isoformat(timespec="milliseconds"),
                "seconds": round(time.perf_counter() - started, 3),
                "cpu_seconds": round(time.process_time() - cpu_started, 3),
            }
            (out / RECORD).write_text(json.dumps(record), encoding="utf-8")
            self._publish(out, step)
            logger.info("Done.")
        finally:
            os.close(opened)
            shutil.rmtree(out, ignore_errors=True)

    def _publish(self, out: Path, step: Step) -> None:
        final = self.folder(step.key)
        final.parent.mkdir(parents=True, exist_ok=True)
        sync_tree(out)
        try:
            out.rename(final)
        except OSError:
            if not self.has(step):  # otherwise another process made the same output first
                raise
        sync(*final.parents[:3])
