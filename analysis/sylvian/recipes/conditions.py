"""Which events of which recording belong to each condition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from sylvian.errors import Problem, RecipeError, list_names, suggest
from sylvian.io.inputs import Input
from sylvian.recipes.base import MAX_CONDITIONS, Condition


@dataclass(frozen=True)
class Selection:
    """One recording, and the event names that each condition takes from it."""

    source: Input
    events: dict[str, list[str]]

    def count(self, condition: str) -> int:
        return sum(self.source.contents.events[name] for name in self.events.get(condition, ()))


def default_conditions(recordings: Sequence[Input]) -> dict[str, Condition]:
    """One condition per task, or one per event name where the tasks do not tell them apart."""
    with_events = [source for source in recordings if source.contents.events]
    tasks = _tasks(with_events)
    if len(tasks) > 1 and all(source.task for source in with_events):
        conditions = {
            task: Condition(task=task, events=events_of([s for s in with_events if s.task == task]))
            for task in tasks
        }
    else:
        conditions = {event: Condition(events=[event]) for event in events_of(recordings)}
    if not conditions:
        message = "The recordings hold no events. Check their reader options or events files."
        raise RecipeError(Problem("conditions", message))
    if len(conditions) > MAX_CONDITIONS:
        message = f"Name the conditions to analyse. The data has: {list_names(conditions)}."
        raise RecipeError(Problem("conditions", message))
    return conditions


def without_events_of(
    left_out: Sequence[Input], conditions: Mapping[str, Condition], kept: Sequence[Input]
) -> dict[str, Condition]:
    """Drop the events that only `left_out` has, which would otherwise look like typing errors."""
    theirs = set(events_of(left_out))
    trimmed = {}
    for name, condition in conditions.items():
        pool = [source for source in kept if condition.task in (None, source.task)]
        lost = theirs.difference(events_of(pool))
        events = [event for event in condition.events if event not in lost]
        # An empty list would take every event, so a condition that loses all is left to fail.
        trimmed[name] = condition.model_copy(update={"events": events or condition.events})
    return trimmed


def select_trials(
    conditions: Mapping[str, Condition], recordings: Sequence[Input], warnings: list[str]
) -> dict[str, list[Selection]]:
    """Each subject's selections. Raises unless every subject has trials for every condition."""
    _check_names(conditions, recordings)
    selections: dict[str, list[Selection]] = {}
    named_as_task = named_as_tasks(conditions, recordings)
    for source in recordings:
        taken = {name: _take(name, conditions, source, named_as_task) for name in conditions}
        chosen = selections.setdefault(str(source.subject), [])
        if any(taken.values()):
            chosen.append(Selection(source, {name: taken[name] for name in taken if taken[name]}))
    for name in conditions:
        _check_condition(name, selections, warnings)
    everything = [selection for chosen in selections.values() for selection in chosen]
    for first, second in combinations(conditions, 2):
        if any({*s.events.get(first, ())} & {*s.events.get(second, ())} for s in everything):
            warnings.append(f"The conditions {first} and {second} share trials.")
    return selections


def named_as_tasks(conditions: Mapping[str, Condition], recordings: Sequence[Input]) -> list[str]:
    """The conditions that, unless they state a task, take only the task of their own name."""
    return [name for name in conditions if _is_a_task(name, conditions[name], recordings)]


def _is_a_task(name: str, condition: Condition, recordings: Sequence[Input]) -> bool:
    """Whether the condition has the name of a task in which all its events occur."""
    namesakes = [s for s in recordings if (s.task or "").casefold() == name.casefold()]
    return bool(namesakes) and set(condition.events) <= set(events_of(namesakes))


def _take(
    name: str, conditions: Mapping[str, Condition], source: Input, named_as_task: list[str]
) -> list[str]:
    condition = conditions[name]
    events = [e for e in sorted(source.contents.events) if e in (condition.events or [e])]
    if condition.task:
        return events if source.task == condition.task else []
    if name in named_as_task:
        return events if (source.task or "").casefold() == name.casefold() else []
    # Trials that another condition asks for by their task are that condition's alone.
    rivals = [other for other in conditions.values() if other.task and other.task == source.task]
    return [e for e in events if not any(e in (rival.events or [e]) for rival in rivals)]


def _check_names(conditions: Mapping[str, Condition], recordings: Sequence[Input]) -> None:
    problems = []
    for name, condition in conditions.items():
        pool = [source for source in recordings if condition.task in (None, source.task)]
        if not pool:
            hint = suggest(str(condition.task), _tasks(recordings))
            message = f"No recording has the task '{condition.task}'. {hint}"
            problems.append(Problem(f"conditions.{name}.task", message))
            continue
        known = events_of(pool)
        for event in (event for event in condition.events if event not in known):
            message = f"No recording has the event '{event}'. {suggest(event, known)}"
            problems.append(Problem(f"conditions.{name}.events", message))
    if problems:
        raise RecipeError(*problems)


def _check_condition(
    name: str, selections: Mapping[str, list[Selection]], warnings: list[str]
) -> None:
    sources = {
        subject: [selection.source for selection in chosen if name in selection.events]
        for subject, chosen in selections.items()
    }
    lacking = [subject for subject, own in sources.items() if not own]
    if lacking:
        remedy = "Check their tasks and events, remove this condition, or leave them out."
        message = f"These subjects have no trials of {name}: {list_names(lacking)}. {remedy}"
        raise RecipeError(Problem(f"conditions.{name}", message))
    for subject, own in sources.items():
        for first, second in combinations(own, 2):
            if _same_trials(first, second):
                message = (
                    f"Subject {subject}: {first.name} and {second.name} seem to hold the same "
                    "trials, which would count twice. Remove one, or give them different runs."
                )
                raise RecipeError(Problem(f"conditions.{name}", message))
    tasks = _tasks([source for own in sources.values() for source in own])
    if len(tasks) > 1:
        warnings.append(f"The condition {name} pools the tasks {list_names(tasks)}.")


def _same_trials(first: Input, second: Input) -> bool:
    """Copies of one file, or a recording beside the epochs that were cut from it."""
    if {file.sha256 for file in first.files} == {file.sha256 for file in second.files}:
        return True
    labels = zip(*((s.session, s.task, s.run) for s in (first, second)), strict=True)
    compatible = all(a == b or None in (a, b) for a, b in labels)
    return compatible and first.contents.kind != second.contents.kind


def _tasks(recordings: Sequence[Input]) -> list[str]:
    return sorted({source.task for source in recordings if source.task})


def events_of(recordings: Sequence[Input]) -> list[str]:
    return sorted({event for source in recordings for event in source.contents.events})
