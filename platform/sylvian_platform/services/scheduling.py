"""Which steps of an analysis may run, and when it has ended. Call these inside a transaction."""

from itertools import groupby

from django.utils import timezone

from sylvian.engine.plan import Plan
from sylvian_platform.broker import Lane, wake
from sylvian_platform.models import Analysis, State, Step
from sylvian_platform.models.analyses import RESULT_STAGE
from sylvian_platform.services.endings import analysis_ended
from sylvian_platform.services.locks import lock

_RESULT_COST = 5.0
_FAILURES_NAMED = 5


def lay_out_steps(analysis: Analysis, plan: Plan) -> None:
    """Replace the steps with those of the plan. What the cache holds is done at once."""
    logs = dict(analysis.steps.filter(state=State.DONE).values_list("key", "log"))
    analysis.steps.all().delete()
    steps = []
    for position, planned in enumerate(plan.steps):
        step = Step(analysis=analysis, position=position, needs=list(planned.needs))
        step.name, step.stage, step.title = planned.name, planned.stage, planned.title
        step.subject, step.key, step.cost = planned.subject or "", planned.key, planned.cost
        if analysis.cache.has(planned):
            step.state, step.cached, step.progress = State.DONE, True, 1
            step.log = logs.get(planned.key, "")
        steps.append(step)
    # Workers take the oldest step that is ready, so one subject ends before the next begins.
    subjects = list(dict.fromkeys(step.subject for step in steps if step.subject))
    steps.sort(key=lambda step: subjects.index(step.subject) if step.subject else len(subjects))
    result = Step(analysis=analysis, position=len(steps), needs=[step.name for step in steps])
    result.name = result.stage = RESULT_STAGE
    result.title, result.cost = "Result and report", _RESULT_COST
    Step.objects.bulk_create([*steps, result])
    advance(analysis)


def advance(analysis: Analysis) -> None:
    """Queue the steps whose needs are met. End the analysis when nothing more can run."""
    lock(analysis)
    if not analysis.active:
        return
    steps = list(analysis.steps.defer("log"))
    done = {step.name for step in steps if step.state == State.DONE}
    ready = [s.pk for s in steps if s.state == State.WAITING and done.issuperset(s.needs)]
    analysis.steps.filter(pk__in=ready).update(state=State.QUEUED)
    wake(Lane.ANALYSES, len(ready))
    if ready or any(step.active for step in steps):
        return
    analysis.steps.filter(state=State.WAITING).update(state=State.CANCELLED)
    analysis.state = State.DONE if RESULT_STAGE in done else State.FAILED
    analysis.error = _explain([step for step in steps if step.state == State.FAILED])
    analysis.finished = timezone.now()
    analysis.save(update_fields=["state", "error", "finished"])
    analysis_ended(analysis)


def _explain(failed: list[Step]) -> str:
    failed = [next(steps) for _, steps in groupby(failed, lambda step: step.subject)]
    lines = [
        f"Subject {step.subject} failed at '{step.title}': {step.error}"
        if step.subject
        else f"'{step.title}' failed: {step.error}"
        for step in failed[:_FAILURES_NAMED]
    ]
    if others := failed[_FAILURES_NAMED:]:
        lines.append(f"Also failed: {', '.join(step.subject or step.title for step in others)}.")
    return "\n".join(lines)
