"""How far an analysis has come, by subject and step, and how long it may still take."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sylvian_platform.models import Analysis, State, Step
from sylvian_platform.services.capacity import Hindrance, hindrance

# Planned costs are only rough, so an estimate waits until most of the work is of a kind that has
# been timed.
_TIMED_SHARE = 0.75
_TELLING_PROGRESS = 0.25  # before this, a running step's time is mostly its start


@dataclass(frozen=True)
class SubjectProgress:
    label: str
    steps: list[Step]

    @property
    def error(self) -> str:
        return next((step.error for step in self.steps if step.state == State.FAILED), "")

    @property
    def state(self) -> str:
        states = {step.state for step in self.steps}
        telling = (State.FAILED, State.RUNNING, State.QUEUED, State.CANCELLED, State.WAITING)
        return next((state for state in telling if state in states), State.DONE)


@dataclass(frozen=True)
class Progress:
    steps: list[Step]  # without their logs, which load when they are read
    fraction: float  # from 0 to 1, weighted by the cost of the steps
    seconds_left: float | None  # None with no basis, before a review, and once it has ended

    @cached_property
    def waits_for(self) -> Hindrance | None:
        return hindrance(self.steps)

    @property
    def own_steps(self) -> list[Step]:
        """Without those that only the variants of a robustness check need."""
        return [step for step in self.steps if not step.serves_variant]

    @property
    def stages(self) -> dict[str, str]:
        """The name and title of each stage that subjects go through."""
        return {step.stage: step.title for step in self.own_steps if step.subject}

    @property
    def subjects(self) -> list[SubjectProgress]:
        by_subject: dict[str, list[Step]] = {}
        for step in self.own_steps:
            by_subject.setdefault(step.subject, []).append(step)
        return [SubjectProgress(label, steps) for label, steps in by_subject.items() if label]

    @property
    def group_steps(self) -> list[Step]:
        return [step for step in self.own_steps if not step.subject]

    @property
    def failed_subjects(self) -> dict[str, str]:
        return {each.label: each.error for each in self.subjects if each.state == State.FAILED}


def progress_of(analysis: Analysis) -> Progress:
    steps = list(analysis.steps.defer("log"))
    total = sum(step.cost for step in steps)
    fraction = sum(step.cost * step.progress for step in steps) / total if total else 0.0
    # Nobody knows how long a review will take.
    foreseeable = analysis.active and not any(step.awaits_review for step in steps)
    return Progress(steps, fraction, _seconds_left(steps) if foreseeable else None)


def _seconds_left(steps: Sequence[Step]) -> float | None:
    """Scale each remaining cost by how long its stage has really taken on this machine."""
    work = [step for step in steps if not step.cached]
    timed = [step for step in work if _seconds_spent(step)]
    overall = _seconds_per_cost(timed)
    pace = {
        stage: _seconds_per_cost([step for step in timed if step.stage == stage])
        for stage in {step.stage for step in steps}
    }
    known = sum(step.cost for step in work if pace[step.stage])
    if overall is None or known < _TIMED_SHARE * sum(step.cost for step in work):
        return None
    failed = {step.subject for step in steps if step.state == State.FAILED}
    left = {"subjects": 0.0, "group": 0.0}
    for step in steps:
        # After a failure, neither that subject's later steps nor the group's will run.
        if step.subject not in failed and (step.subject or not failed):
            seconds = step.cost * (1 - step.progress) * (pace[step.stage] or overall)
            left["subjects" if step.subject else "group"] += seconds
    side_by_side = max(sum(step.state == State.RUNNING for step in steps), 1)
    return left["subjects"] / side_by_side + left["group"]


def _seconds_per_cost(timed: Sequence[Step]) -> float | None:
    cost = sum(step.cost * step.progress for step in timed)
    return sum(map(_seconds_spent, timed)) / cost if cost else None


def _seconds_spent(step: Step) -> float:
    """On its progress so far, or 0 if that says nothing of its pace."""
    if step.state == State.DONE:
        return step.seconds or 0
    telling = step.state == State.RUNNING and step.progress >= _TELLING_PROGRESS
    if telling and step.started and step.heartbeat:
        return (step.heartbeat - step.started).total_seconds()
    return 0
