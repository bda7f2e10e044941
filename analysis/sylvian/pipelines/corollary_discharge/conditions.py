"""Which recordings and events make up each task."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sylvian.errors import Problem, RecipeError, list_names, suggest
from sylvian.io.inputs import Input
from sylvian.pipelines.corollary_discharge.high_gamma.event_checks import (
    check_events,
    unknown_event,
)
from sylvian.pipelines.corollary_discharge.high_gamma.event_names import (
    articulation_events,
    stimulus_events,
)
from sylvian.pipelines.corollary_discharge.recipe import CorollaryDischargeRecipe, SpeechTask
from sylvian.recipes.base import MAX_CONDITIONS, Condition
from sylvian.recipes.conditions import Selection, events_of, named_as_tasks, select_trials
from sylvian.stages.trial_sets.sets import is_rest

STIMULUS, ARTICULATION = LOCKS = ("stimulus", "articulation")
ALL_TASKS = "all tasks"  # the condition in which the speaking tasks are clustered together

_STRAY = 0.1  # with fewer articulations than this for each stimulus, nobody was asked to answer
_SOUNDS_PASSIVE = re.compile(r"passive|listen", re.IGNORECASE)

# Each subject's recordings, with each condition's stimuli. Steps know a recording by its index.
Chosen = dict[str, list[Selection]]


@dataclass(frozen=True)
class Task:
    """A condition. Not every subject need have done it."""

    subjects: list[str]
    passive: bool  # nobody answers, so it is locked to the stimulus only

    @property
    def locks(self) -> tuple[str, ...]:
        return LOCKS[:1] if self.passive else LOCKS


def task_conditions(recordings: Sequence[Input]) -> dict[str, SpeechTask]:
    """One for each task but rest, or one for everything if some recording names no task."""
    tasks = sorted({each.task or "" for each in _not_rest(recordings) if each.contents.events})
    if len(tasks) > MAX_CONDITIONS:
        message = f"Name the conditions to analyse. The tasks are: {list_names(tasks)}."
        raise RecipeError(Problem("conditions", message))
    if not tasks or "" in tasks:
        return {"speech": SpeechTask()}
    return {task: SpeechTask(task=task) for task in tasks}


def completed(
    recipe: CorollaryDischargeRecipe, recordings: Sequence[Input]
) -> CorollaryDischargeRecipe:
    """With the events and conditions that it leaves to the data."""
    listed = {event for each in recipe.conditions.values() for event in each.events}
    stimulus, articulation = recipe.stimulus, recipe.articulation
    if not stimulus and not (listed and all(each.events for each in recipe.conditions.values())):
        stimulus = [event for event in stimulus_events(recordings) if event not in articulation]
    stimuli = {*stimulus, *listed}
    articulation = articulation or [e for e in articulation_events(recordings) if e not in stimuli]
    with_trials = [each for each in recordings if stimuli & set(each.contents.events)]
    conditions = recipe.conditions or task_conditions(with_trials)
    found = {"stimulus": stimulus, "articulation": articulation, "conditions": conditions}
    return recipe.model_copy(update=found)


def select(
    recipe: CorollaryDischargeRecipe, recordings: Sequence[Input], warnings: list[str]
) -> tuple[Chosen, Mapping[str, Task]]:
    """A subject who lacks a task is left out of it. Speaking tasks come first.

    `recipe` is a `completed` one.
    """
    check_events(recipe, recordings, warnings)
    return assign(recipe, recordings, warnings)


def assign(
    recipe: CorollaryDischargeRecipe, recordings: Sequence[Input], warnings: list[str]
) -> tuple[Chosen, Mapping[str, Task]]:
    """`select` for the recordings that a plan reads, which need not have every named event."""
    conditions = _spelled_out(recipe, recordings)
    everyone = list(dict.fromkeys(str(each.subject) for each in recordings))
    said: list[str] = []
    found = [
        selection
        for subject in everyone
        for selection in _of_subject(subject, conditions, recordings, said)
    ]
    warnings += dict.fromkeys(said)
    used = [selection.source for selection in found]
    if unused := [each.name for each in _not_rest(recordings) if each not in used]:
        warnings.append(f"No trial comes from {list_names(unused)}, as no condition takes any.")

    tasks = {}
    for name in conditions:
        passive = _is_passive(name, found, recipe.articulation)
        if passive and any(answers(s, recipe.articulation) for s in found if name in s.events):
            warnings.append(f"Hardly any articulation belongs to {name}, so it counts as passive.")
        if not passive:
            _drop_unanswered(name, found, recipe.articulation, warnings)
        having = {str(each.source.subject) for each in found if name in each.events}
        if lacking := [subject for subject in everyone if subject not in having]:
            message = f"These subjects have no trials of {name}, and are left out of it"
            warnings.append(f"{message}: {list_names(lacking)}.")
        tasks[name] = Task([subject for subject in everyone if subject in having], passive)
    if all(task.passive for task in tasks.values()):
        warnings.append("No condition has articulations, so no corollary discharge can be found.")

    chosen: Chosen = {}
    for selection in (each for each in found if each.events):
        chosen.setdefault(str(selection.source.subject), []).append(selection)
    return chosen, dict(sorted(tasks.items(), key=lambda item: item[1].passive))


def _spelled_out(
    recipe: CorollaryDischargeRecipe, recordings: Sequence[Input]
) -> dict[str, Condition]:
    """Each with its events, and with its task if it is named as one."""
    namesakes = named_as_tasks(recipe.conditions, recordings)
    tasks = {each.task.casefold(): each.task for each in recordings if each.task}
    conditions = {}
    for name, own in recipe.conditions.items():
        key = f"conditions.{name}"
        if name.casefold() == ALL_TASKS:
            message = "This name stands for the speaking tasks together. Choose another."
            raise RecipeError(Problem(key, message))
        task = own.task or (tasks[name.casefold()] if name in namesakes else None)
        pool = _pool(task, recordings)
        if task and not pool:
            message = f"No recording has the task '{task}'. {suggest(task, tasks.values())}"
            raise RecipeError(Problem(f"{key}.task", message))
        known = events_of(pool)
        if unknown := [event for event in own.events if event not in known]:
            raise RecipeError(*(unknown_event(f"{key}.events", event, known) for event in unknown))
        if not (events := own.events or [event for event in recipe.stimulus if event in known]):
            remedy = f"Name its own events, or remove it. It has: {list_names(known)}."
            raise RecipeError(Problem(key, f"None of its recordings has the stimulus. {remedy}"))
        conditions[name] = Condition(events=events, task=task)
    return conditions


def _of_subject(
    subject: str,
    conditions: Mapping[str, Condition],
    recordings: Sequence[Input],
    warnings: list[str],
) -> list[Selection]:
    """`select_trials`, which wants trials of every condition, for those that the subject has."""
    own = [each for each in recordings if each.subject == subject]
    theirs, used = {}, []
    for name, condition in conditions.items():
        pool = _pool(condition.task, own)
        if events := [event for event in condition.events if event in events_of(pool)]:
            theirs[name] = Condition(events=events, task=condition.task)
            used += pool
    own = [each for each in own if each in used]
    return select_trials(theirs, own, warnings)[subject] if theirs else []


def _is_passive(name: str, found: Sequence[Selection], articulation: Sequence[str]) -> bool:
    """Where a recording holds several conditions, counts cannot tell whose the answers are. They
    are then put down to the others, if this one's name suggests it."""
    own = [each for each in found if name in each.events]
    spare = 0
    for each in own:
        others = sum(each.count(other) for other in each.events if other != name)
        spare += max(answers(each, articulation) - others * bool(_SOUNDS_PASSIVE.search(name)), 0)
    return spare < _STRAY * sum(each.count(name) for each in own)


def _drop_unanswered(
    name: str, found: Sequence[Selection], articulation: Sequence[str], warnings: list[str]
) -> None:
    silent = [each for each in found if name in each.events and not answers(each, articulation)]
    for selection in silent:
        del selection.events[name]
    if silent:
        message = f"These recordings have no articulation, and are left out of {name}"
        warnings.append(f"{message}: {list_names(each.source.name for each in silent)}.")


def answers(selection: Selection, articulation: Sequence[str]) -> int:
    return sum(selection.source.contents.events.get(event, 0) for event in articulation)


def _pool(task: str | None, recordings: Sequence[Input]) -> list[Input]:
    return [each for each in recordings if each.task == task] if task else _not_rest(recordings)


def _not_rest(recordings: Sequence[Input]) -> list[Input]:
    return [each for each in recordings if not is_rest(each.task or "")]
