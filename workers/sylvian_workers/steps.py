"""Running the steps of an analysis."""

from pathlib import Path

from django.db import connection
from django.db.models import F
from django.db.models.functions import Now

from sylvian.engine.child import ChildStopped, compute_in_child, write_result_in_child
from sylvian.engine.steps import Step as PlannedStep
from sylvian_platform.backups.recording import checksums_of, record_checksums
from sylvian_platform.machine import cores
from sylvian_platform.models import Analysis, RecordingFile, State, Step
from sylvian_platform.models.analyses import RESULT_STAGE
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.estimates import HEADROOM
from sylvian_platform.services.file_sizes import files_under, size_freed
from sylvian_platform.services.readings import require_allowed
from sylvian_workers.attempts import Attempt, held


def run(step: Step, attempt: Attempt) -> None:
    not_begun = Analysis.objects.filter(pk=step.analysis_id, state=State.QUEUED)
    not_begun.update(state=State.RUNNING, started=Now())
    if step.stage == RESULT_STAGE:
        _write_result(step.analysis, attempt)
    else:
        _compute(step, attempt)


def threads_for_a_step(slots: int) -> int:
    """The cores, shared among the steps that run or could. No number depends on this."""
    sharing = Step.objects.filter(state__in=IN_HAND).order_by()[:slots].count()
    return max(cores() // max(sharing, 1), 1)


def _compute(step: Step, attempt: Attempt) -> None:
    planned, cache = _planned(step), step.analysis.cache
    cached = cache.has(planned)
    if not cached:
        folders = [source.folder.name for source in planned.inputs]
        require_allowed(RecordingFile.objects.filter(recording__folder_name__in=folders))
        threads = threads_for_a_step(attempt.slots)
        _release_connection()
        compute_in_child(planned, cache.root, threads, attempt.watcher, attempt.scratch)
    cpu_seconds = cache.record(planned).get("cpu_seconds")
    written = _size_of(cache.folder(step.key))
    with attempt.finishing():
        held(step).update(cached=cached, cpu_seconds=cpu_seconds, written=written, planned_json="")
        _raise_estimates(step, attempt.peak_memory)


def _planned(step: Step) -> PlannedStep:
    row = held(step).filter(key=step.key).values_list("planned_json").first()
    if row is None:  # a decision has changed the plan since this step was picked
        raise ChildStopped
    if row[0]:
        return PlannedStep.model_validate_json(row[0])
    # An earlier version queued it, or a restore has found its output missing.
    return next(each for each in step.analysis.plan.steps if each.key == step.key)


def _release_connection() -> None:
    """The heartbeat has its own, and PostgreSQL allows only so many."""
    if connection.vendor == "postgresql" and not connection.in_atomic_block:
        connection.close()


def _raise_estimates(step: Step, peak: int) -> None:
    """The other subjects are likely to pass theirs by as much."""
    if step.planned_memory > 0 and step.memory < peak:
        raised = F("planned_memory") * round(1000 * HEADROOM * peak / step.planned_memory) / 1000
        to_come = step.analysis.steps.filter(state__in=(State.WAITING, State.QUEUED))
        to_come.filter(stage=step.stage, memory__lt=raised).update(memory=raised)


def _size_of(folder: Path) -> int:
    """Without the files that it shares with earlier steps."""
    return size_freed(files_under([folder]))


def _write_result(analysis: Analysis, attempt: Attempt) -> None:
    draft = attempt.scratch / "result"
    write_result_in_child(analysis.plan, analysis.cache.root, draft, attempt.watcher)
    written, checksums = _size_of(draft), checksums_of(draft)
    with attempt.finishing():
        held(attempt.job).update(written=written)
        record_checksums(analysis, checksums)
        attempt.put_in_place(draft, analysis.result_folder)
