"""Whether a plan follows its lock, in the words that its result keeps."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any

from sylvian.engine.plan import Plan
from sylvian.errors import InputError, counted, joined
from sylvian.locking.departures import departures
from sylvian.locking.records import Commitment, Departure, History, LockVerdict
from sylvian.recipes.parsing import parse_recipe
from sylvian.references import with_paragraph
from sylvian.robustness.grid import picks_of

_ONLY_UPLOADS = (
    "The server attests only to uploads to this study, not to when data was recorded or first seen."
)


def verdict_of(plan: Plan) -> LockVerdict | None:
    if (commitment := plan.lock) is None:
        return None
    lock, history = commitment.lock, commitment.history or History()
    found = departures(commitment, plan)
    return LockVerdict.model_validate(
        lock.model_dump(include={"name", "note", "locked", "sha256"})
        | history.model_dump(include={"first_upload", "withdrawn"})
        | {
            "follows": not found,
            "differences": found,
            "timing": _timing(commitment) if commitment.attested else "unattested",
            "other_locks": commitment.history and history.other_locks,
            "sentence": _sentence(commitment, found),
            "context": " ".join(_context(commitment, plan)),
        }
    )


def in_methods(methods: str, verdict: LockVerdict) -> str:
    """The methods text with a last paragraph on the lock. It names no subject and no value."""
    paragraph = f"{verdict.sentence} {verdict.context} The lock's SHA-256 is {verdict.sha256}."
    return with_paragraph(methods, paragraph)


def _sentence(commitment: Commitment, found: list[Departure]) -> str:
    recipe = f"the recipe that was locked on {_when(commitment.lock.time)}"
    if not found:
        return f"This analysis follows {recipe}."
    keys = dict.fromkeys(each.key.partition(".")[0] for each in found)
    places = ("the choice or marking of data" if key == "data" else key for key in keys)
    return f"This analysis differs from {recipe}, in {joined(places)}."


def _timing(commitment: Commitment) -> str:
    lock, first = commitment.lock, commitment.history and commitment.history.first_upload
    if not first or first <= lock.time:
        return "after-the-data"
    return "after-other-data" if lock.files_before or lock.analyses_before else "before-any-data"


def _context(commitment: Commitment, plan: Plan) -> Iterator[str]:
    lock, history = commitment.lock, commitment.history
    had = (
        f"had received {counted(lock.files_before, 'file')}, counting deleted ones, and had "
        f"{counted(lock.analyses_before, 'analysis', 'analyses')}"
    )
    if history is None or history.first_upload is None:
        yield (
            f"That time is the lock file's own claim, as is that its study {had} by then. "
            "Nothing here shows when the data arrived, or whether this is all of it."
        )
    else:
        first = _when(history.first_upload)
        yield {
            "before-any-data": "The lock came before the study had any data: the first of the "
            f"analysed data was uploaded on {first}.",
            "after-other-data": f"The first of the analysed data was uploaded later, on {first}, "
            f"but the study already {had}.",
            "after-the-data": "The lock came after the first of the analysed data was uploaded, "
            f"on {first}. By then the study {had}.",
        }[_timing(commitment)]
        yield (
            _ONLY_UPLOADS
            if commitment.attested
            else "These times are the claim of the result that this one reproduces."
        )
    if history and history.withdrawn:
        yield f"The lock was withdrawn on {_when(history.withdrawn)}."
    if history and history.other_locks:
        yield f"The study has {counted(history.other_locks, 'other lock')} of this analysis."
    if _lacks_locked_check(lock.recipe, plan):
        yield "The lock also holds a robustness check, which this analysis does not run as locked."
    if any(source.contents.kind == "table" for source in plan.inputs):
        yield "The input was a table, so how its values were computed could not be compared."


def _lacks_locked_check(locked: Mapping[str, Any], plan: Plan) -> bool:
    """A check changes no finding, so it is no difference. But its grid can be picked too."""
    if not (asked := locked.get("robustness", {})).get("vary"):
        return False
    inputs = [source for source in plan.inputs if source.is_analysable]
    try:
        recipe = parse_recipe(plan.recipe)
        picks = picks_of(recipe, inputs, asked["effect"])
    except InputError:
        return True
    return (asked["vary"], picks) != (recipe.robustness.vary, recipe.robustness.effect)


def _when(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d at %H:%M} UTC"
