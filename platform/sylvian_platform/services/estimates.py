"""The time, memory and disk that steps will take: the plan's figures, corrected by experience."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sylvian.engine.plan import Plan
from sylvian.engine.sizes import result_step
from sylvian.engine.steps import Step as PlannedStep
from sylvian_platform.models import Analysis, State, Step, Study
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.capacity import live_workers
from sylvian_platform.services.quotas import quota_left
from sylvian_platform.services.upload_checks import room

HEADROOM = 1.1  # over a peak that was seen, since subjects differ and peaks are only sampled
_STEPS_RECALLED = 1000  # of one pipeline
_SECONDS_TO_START = 0.5
_TIMED_SHARE = 0.75


@dataclass(frozen=True)
class Correction:
    """What a stage's steps took on this install, over what was planned."""

    time: float | None = None
    memory: float = 1.0  # never less
    disk: float = 1.0

    def seconds_of(self, step: PlannedStep) -> float:
        return step.cost * self.time if self.time else step.cost + _SECONDS_TO_START

    def memory_of(self, step: PlannedStep) -> int:
        return round(step.memory * self.memory)

    def disk_of(self, step: PlannedStep) -> int:
        return round(step.disk * self.disk)


@dataclass(frozen=True)
class Estimate:
    seconds: int  # with the workers to itself, or with one if none is alive
    timed: bool  # whether most of it rests on steps that ran on this install
    workers: int  # steps that can run at once
    analyses_ahead: int  # that it will take turns with
    memory: int  # of the largest step
    disk: int
    disk_left: int  # on the disk, or of the study's quota if that is less


def corrections(pipeline: str) -> defaultdict[str, Correction]:
    """By stage. A step that failed tells of memory alone."""
    ended = Step.objects.filter(
        analysis__pipeline=pipeline,
        state__in=(State.DONE, State.FAILED),
        cached=False,
        planned_memory__gt=0,
    )
    fields = ("stage", "state", "started", "finished", "cost", "cpu_seconds", "written")
    fields_of_sizes = ("planned_memory", "peak_memory", "planned_disk")
    by_stage = defaultdict(list)
    for step in ended.only(*fields, *fields_of_sizes).order_by("-id")[:_STEPS_RECALLED]:
        by_stage[step.stage].append(step)
    return defaultdict(Correction, {stage: _learn(steps) for stage, steps in by_stage.items()})


def estimate(study: Study, plan: Plan) -> Estimate:
    known, steps = corrections(str(plan.recipe["analysis"])), _to_run(study, plan)
    seconds: defaultdict[str | None, float] = defaultdict(float)
    for step in steps:
        seconds[step.subject] += known[step.stage].seconds_of(step)
    timed = sum(known[s.stage].seconds_of(s) for s in steps if known[s.stage].time)
    is_timed = timed >= _TIMED_SHARE * sum(seconds.values())
    of_group = seconds.pop(None)
    needs = [known[step.stage].memory_of(step) for step in steps]
    usual = sum(needs) // len(needs)
    at_once = sum(min(each.slots, max(each.memory // usual, 1)) for each in live_workers())
    of_subjects = max([sum(seconds.values()) / max(at_once, 1), *seconds.values()])
    quota = quota_left(study)
    return Estimate(
        seconds=_two_figures(of_subjects + of_group),
        timed=is_timed,
        workers=at_once,
        analyses_ahead=Analysis.objects.filter(state__in=IN_HAND, paused=False).count(),
        memory=_two_figures(max(needs)),
        disk=_disk(steps, known),
        disk_left=room() if quota is None else min(room(), quota),
    )


def disk_needed(study: Study, plan: Plan) -> int:
    return _disk(_to_run(study, plan), corrections(str(plan.recipe["analysis"])))


def _to_run(study: Study, plan: Plan) -> list[PlannedStep]:
    cache = Analysis(study=study).cache
    return [*(step for step in plan.steps if not cache.has(step)), result_step(plan.steps)]


def _disk(steps: Sequence[PlannedStep], known: defaultdict[str, Correction]) -> int:
    return _two_figures(sum(known[step.stage].disk_of(step) for step in steps))


def _learn(steps: Sequence[Step]) -> Correction:
    memory = max(1.0, *(HEADROOM * step.peak_memory / step.planned_memory for step in steps))
    done = [step for step in steps if step.state == State.DONE and step.written is not None]
    if not done:
        return Correction(memory=memory)
    # A step that had spare cores would have taken its CPU time without them.
    seconds = sum(max(step.seconds or 0, step.cpu_seconds or 0) for step in done)
    written = sum(step.written or 0 for step in done)
    return Correction(
        time=seconds / sum(step.cost for step in done),
        memory=memory,
        disk=written / max(sum(step.planned_disk for step in done), 1),
    )


def _two_figures(value: float) -> int:
    return math.ceil(float(f"{value:.2g}"))
