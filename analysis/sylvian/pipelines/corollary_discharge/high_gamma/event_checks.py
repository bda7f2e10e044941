"""Whether the recordings have the events that a recipe names."""

from collections.abc import Sequence

from sylvian.errors import Problem, RecipeError, list_names, suggest
from sylvian.io.inputs import Input
from sylvian.pipelines.corollary_discharge.high_gamma.rates import too_slow
from sylvian.pipelines.corollary_discharge.recipe import CorollaryDischargeRecipe
from sylvian.recipes.conditions import events_of


def check_events(
    recipe: CorollaryDischargeRecipe, recordings: Sequence[Input], warnings: list[str]
) -> None:
    """A refusal also tells of a rate that is too low, which mending the events would not help."""
    if not (known := events_of(recordings)):
        message = "The recordings hold no events. Check their reader options or events files."
        raise RecipeError(*too_slow(recipe, recordings), Problem("stimulus", message))
    stimuli = {*recipe.stimulus, *(e for each in recipe.conditions.values() for e in each.events)}
    problems, there = [], f"The recordings have: {list_names(known)}."
    if not recipe.stimulus and not all(each.events for each in recipe.conditions.values()):
        problems.append(Problem("stimulus", f"Name the events that start a trial. {there}"))
    if not recipe.articulation and set(known) - stimuli:
        problems.append(Problem("articulation", f"Name the events of voice onset. {there}"))
    for key, events in (("stimulus", recipe.stimulus), ("articulation", recipe.articulation)):
        unknown = [event for event in events if event not in known]
        if unknown and recipe.exclude_subjects and unknown != events:  # it may be theirs alone
            warnings.append(f"No analysed recording has the event {list_names(unknown)}.")
        else:
            problems += [unknown_event(key, event, known) for event in unknown]
    if both := sorted(stimuli.intersection(recipe.articulation)):
        message = f"'{both[0]}' is also a stimulus. Name the event at which the answer starts."
        problems.append(Problem("articulation", message))
    if problems:
        raise RecipeError(*too_slow(recipe, recordings), *problems)


def unknown_event(key: str, event: str, known: Sequence[str]) -> Problem:
    return Problem(key, f"No recording has the event '{event}'. {suggest(event, known)}")
