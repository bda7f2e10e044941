"""Holding each analysis to the locked recipe of its study."""

from collections.abc import Sequence

from sylvian.engine.plan import Plan
from sylvian.locking.departures import departures
from sylvian.locking.expecting import expected_recipe
from sylvian.locking.records import Commitment, History
from sylvian.locking.verdicts import verdict_of
from sylvian_platform.models import Analysis, LockedRecipe, Recording, Study
from sylvian_platform.services.analysis_support import support_of
from sylvian_platform.services.arrivals import files_deleted_since, first_upload


def held_to_lock(
    study: Study, plan: Plan, recordings: Sequence[Recording], retried: Analysis | None = None
) -> Plan:
    """The plan with the lock that it is closest to, and of those the oldest.

    `recordings` are all that it was offered. A retry keeps its lock, and gains none.
    """
    locks = list(study.locked_recipes.filter(pipeline=plan.recipe["analysis"]).order_by("pk"))
    if retried:
        candidates = [each for each in locks if each.pk == retried.locked_recipe_id]
    else:
        # Withdrawing the only lock must not hide what differs from it.
        candidates = [each for each in locks if not each.withdrawn] or locks[-1:]
    if not candidates:
        return plan
    offered = [*(each.as_input() for each in recordings), *support_of(study)[0]]
    read = {source.folder for source in plan.inputs}
    arrived = first_upload(study, [each for each in recordings if each.folder in read])

    def commitment_to(locked: LockedRecipe) -> Commitment:
        history = History(
            first_upload=arrived,
            withdrawn=locked.withdrawn,
            other_locks=len(locks) - 1,
            files_deleted=files_deleted_since(study, locked.lock.time),
        )
        expected = expected_recipe(locked.lock, plan, offered)
        return Commitment(lock=locked.lock, expected=expected, history=history, attested=True)

    closest = min(map(commitment_to, candidates), key=lambda each: len(departures(each, plan)))
    return plan.model_copy(update={"lock": closest})


def note_verdict(analysis: Analysis, plan: Plan) -> None:
    """Set what lists and pages show, so that they need not read the plan. It saves nothing."""
    verdict = verdict_of(plan)
    analysis.lock_verdict = verdict.model_dump(mode="json") if verdict else None
    if verdict:
        locks = analysis.study.locked_recipes.all()
        analysis.locked_recipe = next(e for e in locks if e.lock.sha256 == verdict.sha256)
