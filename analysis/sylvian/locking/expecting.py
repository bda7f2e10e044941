"""What a locked recipe comes to on some data."""

from collections.abc import Mapping, Sequence
from typing import Any

from sylvian.engine.plan import Plan, make_plan
from sylvian.errors import InputError
from sylvian.io.inputs import Input
from sylvian.locking.departures import without_checks
from sylvian.locking.files import paper_cleaning_of
from sylvian.locking.records import Lock
from sylvian.recipes.parsing import parse_recipe

_EXCLUDED = "exclude_subjects"


def expected_recipe(lock: Lock, plan: Plan, offered: Sequence[Input]) -> dict[str, Any]:
    """The locked recipe with the defaults that depend on the data filled in.

    `offered` is all that `plan` could have read. What it did read will not do: on two tasks of
    three, empty conditions would resolve to just the two that someone picked.
    """
    used = without_checks(plan.recipe)
    try:
        locked = _as_meant(lock, used)
    except InputError:  # a later Sylvian may refuse it
        return without_checks(lock.recipe)
    same_subjects = locked | {_EXCLUDED: used[_EXCLUDED]}
    resolved = _resolved(same_subjects, offered)
    if resolved is None:
        # It does not fit the data as a whole. Each key that does is resolved among the used ones.
        resolved = {
            key: value
            if value == used.get(key)
            else (_resolved(used | {key: value}, offered) or same_subjects)[key]
            for key, value in same_subjects.items()
        }
    # A subject who is not in the data is left out either way.
    known = {*used[_EXCLUDED], *(label for source in offered for label in source.subjects)}
    return resolved | {_EXCLUDED: [label for label in locked[_EXCLUDED] if label in known]}


def _as_meant(lock: Lock, used: Mapping[str, Any]) -> dict[str, Any]:
    """With today's keys, but with the paper's cleaning as it was on the day of the lock."""
    recipe = parse_recipe(without_checks(lock.recipe))
    if lock.paper_cleaning and used["cleaning"] != "paper":  # a table's is never spelled out
        then = recipe.changed(cleaning=lock.paper_cleaning)
        if then.as_dict()["cleaning"] != paper_cleaning_of(recipe):
            recipe = then
    return without_checks(recipe.as_dict())


def _resolved(values: Mapping[str, Any], offered: Sequence[Input]) -> dict[str, Any] | None:
    try:
        return without_checks(make_plan(parse_recipe(values), offered, as_read=True).recipe)
    except InputError:
        return None
