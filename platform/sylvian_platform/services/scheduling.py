"""Which steps of an analysis may run, and when it has ended. Call these inside a transaction."""

from itertools import groupby

from django.db.models.functions import Now
from django.utils import timezone

from sylvian.engine.plan import Plan
from sylvian.engine.sizes import result_step
from sylvian.engine.waiting import held_back
from sylvian.stages.components.review import fits_of
from sylvian_platform.broker import Lane, wake
from sylvian_platform.models import Analysis, State, Step
from sylvian_platform.models.analyses import RESULT_STAGE
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services import endings
from sylvian_platform.services.estimates import corrections
from sylvian_platform.services.locks import lock

_FAILURES_NAMED = 5
_UNKEYED = ("position", "ica", "choice", "planned_json")  # they can change under the same key


def lay_out_steps(analysis: Analysis, plan: Plan) -> None:
    """Replace the steps with those of the plan. What the cache holds is done at once."""
    steps = _steps_of(analysis, plan)
    analysis.steps.all().delete()
    Step.objects.bulk_create(steps)
    analysis.review_announced = False
    analysis.save(update_fields=["review_announced"])
    advance(analysis)


def revise_steps(analysis: Analysis, plan: Plan) -> None:
    """Move a running analysis to a new plan. Steps that it shares with the old one go on.

    The others start afresh, and a worker that is at one of them loses its claim.
    """
    rows = {step.name: step for step in analysis.steps.defer(None).defer("log")}
    for step in _steps_of(analysis, plan):
        old = rows.pop(step.name, None)
        if old:
            step.pk, step.created = old.pk, old.created
        unchanged = old and (old.key, old.awaits_review) == (step.key, step.awaits_review)
        # Once nothing holds it back, a step may turn out to be in the cache.
        spared = old and old.state == State.WAITING and step.cached
        if not old or not unchanged or spared or step.stage == RESULT_STAGE:
            step.save()
        elif changed := [name for name in _UNKEYED if getattr(old, name) != getattr(step, name)]:
            step.save(update_fields=changed)
    analysis.steps.filter(name__in=rows).delete()
    advance(analysis)


def advance(analysis: Analysis, ended: Step | None = None) -> None:
    """Queue the steps whose needs are met. End the analysis when nothing more can run.

    Given the step that has `ended`, it reads only those that waited for it, whatever the cohort.
    """
    lock(analysis)
    if not analysis.active:
        return
    due = _due(analysis, ended)
    ready = [step.pk for step in due if not step.awaits_review]
    analysis.steps.filter(pk__in=ready).update(state=State.QUEUED, heartbeat=Now())
    wake(Lane.ANALYSES, len(ready))
    if ready or analysis.steps.filter(state__in=IN_HAND).exists():
        _note_waiting(analysis, due, paused=False)
        return
    failed = list(analysis.steps.filter(state=State.FAILED).defer("log"))
    # After a failure no review could lead to a result, so the failure is reported first.
    if due and not failed:
        _note_waiting(analysis, due, paused=True)
    else:
        done = analysis.steps.filter(name=RESULT_STAGE, state=State.DONE).exists()
        end_analysis(analysis, State.DONE if done else State.FAILED, _explain(failed))


def end_analysis(analysis: Analysis, state: State, error: str) -> None:
    unended = (State.WAITING, State.QUEUED, State.RUNNING)
    analysis.steps.filter(state__in=unended).update(state=State.CANCELLED)
    analysis.state, analysis.error, analysis.finished = state, error, timezone.now()
    analysis.save(update_fields=["state", "error", "finished"])
    endings.analysis_ended(analysis)


def _due(analysis: Analysis, ended: Step | None) -> list[Step]:
    """The waiting steps whose needs are met. The others note one need that is not."""
    waiting = analysis.steps.filter(state=State.WAITING)
    undone = analysis.steps.exclude(state=State.DONE)
    if ended:
        waiting = waiting.filter(waits_for__in=(ended.name, ""))
    steps = list(waiting.only("analysis", "subject", "needs", "waits_for", "awaits_review"))
    if ended:
        undone = undone.filter(name__in={name for step in steps for name in step.needs})
    order = dict(undone.values_list("name", "pk"))
    moved = []
    for step in steps:
        # The one that will run last, so that a group's step is seldom looked at again.
        last = max(order.keys() & step.needs, key=order.__getitem__, default="")
        if last != step.waits_for:
            step.waits_for = last
            moved.append(step)
    Step.objects.bulk_update(moved, ["waits_for"], batch_size=200)
    return [step for step in steps if not step.waits_for]


def _steps_of(analysis: Analysis, plan: Plan) -> list[Step]:
    logs = dict(analysis.steps.filter(state=State.DONE).values_list("key", "log"))
    fits = {fit.step.name: fit for fit in fits_of(plan).values()}
    held, known = held_back(plan), corrections(analysis.pipeline)
    names = {step.key: step.name for step in plan.steps}
    steps = []
    for position, planned in enumerate([*plan.steps, result_step(plan.steps)]):
        needs = [names[key] for key in planned.needs.values()]
        step = Step(analysis=analysis, position=position, needs=needs)
        step.name, step.stage, step.title = planned.name, planned.stage, planned.title
        step.subject, step.key, step.cost = planned.subject or "", planned.key, planned.cost
        step.awaits_review, step.person = planned.awaits_review, analysis.created_by_id or 0
        step.planned_memory, step.memory = planned.memory, known[step.stage].memory_of(planned)
        step.planned_disk = planned.disk
        if fit := fits.get(planned.name):
            step.fit, step.ica = fit.id, fit.ica.model_dump(mode="json")
            step.choice = fit.choice and fit.choice.model_dump(mode="json")
        if planned.key and planned.key not in held and analysis.cache.has(planned):
            step.state, step.cached, step.progress = State.DONE, True, 1
            step.log = logs.get(planned.key, "")
        else:
            step.disk = known[step.stage].disk_of(planned)
            step.planned_json = planned.model_dump_json() if planned.key else ""
        steps.append(step)
    # Workers take the oldest step that is ready, so one subject ends before the next begins.
    subjects = dict.fromkeys(step.subject for step in steps if step.subject)
    places = {subject: place for place, subject in enumerate(subjects)}
    return sorted(steps, key=lambda step: places.get(step.subject, len(places)))


def _note_waiting(analysis: Analysis, due: list[Step], *, paused: bool) -> None:
    """Followers are called once, when every subject that needs a review is ready for it."""
    subjects = [step.subject for step in due if step.awaits_review]
    if (subjects, paused) == (analysis.awaiting_review, analysis.paused):
        return
    analysis.awaiting_review, analysis.paused = subjects, paused
    changed = ["awaiting_review", "paused", "review_announced"]
    if paused and analysis.state == State.QUEUED:  # the cache held all that it could do
        analysis.state, analysis.started = State.RUNNING, timezone.now()
        changed += ["state", "started"]
    to_review = analysis.steps.filter(awaits_review=True)
    if not subjects:
        endings.withdraw_review_call(analysis)
    elif not analysis.review_announced and len(subjects) == to_review.count():
        analysis.review_announced = True
        endings.call_for_review(analysis)
    analysis.save(update_fields=changed)


def _explain(failed: list[Step]) -> str:
    failed = [next(steps) for _, steps in groupby(failed, lambda step: step.subject)]
    lines = [
        f"Subject {step.subject} failed at '{step.full_title}': {step.error}"
        if step.subject
        else f"'{step.title}' failed: {step.error}"
        for step in failed[:_FAILURES_NAMED]
    ]
    if others := failed[_FAILURES_NAMED:]:
        lines.append(f"Also failed: {', '.join(step.subject or step.title for step in others)}.")
    return "\n".join(lines)
