"""Holding a run with no server to a lock: that of a file, or of the result that it repeats."""

from contextlib import suppress

from pydantic import ValidationError

from sylvian.engine.plan import Plan
from sylvian.errors import InputError
from sylvian.locking.expecting import expected_recipe
from sylvian.locking.files import verified
from sylvian.locking.records import Commitment, Lock
from sylvian.recipes.parsing import parse_recipe
from sylvian.reproduction.originals import Original
from sylvian.reproduction.preparing import Prepared


def held_to_lock(prepared: Prepared, lock: Lock | None) -> Plan:
    plan = prepared.plan
    if lock and lock.recipe.get("analysis") != plan.recipe["analysis"]:
        raise InputError(
            f"The lock is of a {lock.recipe.get('analysis')} recipe, and this one is of "
            f"{plan.recipe['analysis']}. Give the lock of this analysis."
        )
    earlier = _commitment_of(prepared.original or prepared.drawn_from)
    if prepared.original:
        if lock and not (earlier and earlier.lock.sha256 == lock.sha256):
            raise InputError(
                "That result was not made under this lock, so its reproduction cannot claim it. "
                "Leave out --locked, or add --fresh for a new analysis."
            )
        return plan.model_copy(update={"lock": earlier and _as_reproduced(earlier)})
    if not lock and earlier and earlier.lock.recipe.get("analysis") == plan.recipe["analysis"]:
        lock = earlier.lock
    if not lock:
        return plan
    expected = expected_recipe(lock, plan, prepared.offered)
    return plan.model_copy(update={"lock": Commitment(lock=lock, expected=expected)})


def _as_reproduced(commitment: Commitment) -> Commitment:
    """Keys that Sylvian has gained since take their defaults, as they do in the recipe."""
    expected = commitment.expected
    with suppress(InputError):
        expected = parse_recipe(expected).as_dict()
    return commitment.model_copy(update={"expected": expected, "attested": False})


def _commitment_of(original: Original | None) -> Commitment | None:
    if original is None or not (stored := original.result.provenance.get("lock")):
        return None
    name, remedy = "The lock in the result's provenance.json", "Download the result again."
    try:
        commitment = Commitment.model_validate(stored)
    except ValidationError:
        raise InputError(f"{name} is damaged. {remedy}") from None
    verified(commitment.lock, name, remedy)
    return commitment
