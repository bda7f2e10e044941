"""A verdict for its readers: in a few words, as rows, and with no subject named."""

from typing import Any

from sylvian.errors import counted, list_names
from sylvian.locking.records import Departure, LockVerdict
from sylvian.recipes.by_subject import SUBJECT_KEYS
from sylvian.recipes.differences import plain

_TIMINGS = {
    "before-any-data": "Locked before any upload",
    "after-other-data": "Locked after other data arrived",
    "after-the-data": "Locked after the data arrived",
    "unattested": "Time claimed by a file",
}
# Their values are digests and long lists. recipe.yaml has them.
_REVIEWS = ("component_choices", "rejected_productions", "anatomy.adjustments")


def tags_of(verdict: LockVerdict) -> list[tuple[str, bool]]:
    """A few words each, and whether they speak for the result."""
    differs = f"Differs in {counted(len(verdict.differences), 'place')}"
    return [
        ("Follows the lock" if verdict.follows else differs, verdict.follows),
        (_TIMINGS[verdict.timing], verdict.timing == "before-any-data"),
        *[("Lock withdrawn", False)] * bool(verdict.withdrawn),
    ]


def rows_of(verdict: LockVerdict) -> list[tuple[str, str, str]]:
    """What differs, as it was locked, and as it was used."""
    return [
        (
            each.title + " (order)" * (each.kind == "order"),
            "not there" if each.kind == "added" else _text(each, each.locked),
            "not there" if each.kind == "removed" else _text(each, each.used),
        )
        for each in verdict.differences
    ]


def for_outsiders(stored: dict[str, Any]) -> dict[str, Any]:
    """Every difference stays listed. The note goes, as free text can name anyone."""
    verdict = LockVerdict.model_validate(stored)
    changes = {"note": "", "differences": [_unnamed(each) for each in verdict.differences]}
    return verdict.model_copy(update=changes).model_dump(mode="json")


def _unnamed(departure: Departure) -> Departure:
    if not any(f"{key}.".startswith(f"{departure.key}.") for key in SUBJECT_KEYS):
        return departure
    if departure.kind == "withheld":  # a shared copy's
        return departure
    counts = {"locked": len(departure.locked or ()), "used": len(departure.used or ())}
    return departure.model_copy(update=counts | {"kind": "withheld"})


def _text(departure: Departure, value: Any) -> str:
    if departure.kind == "withheld":
        return f"{counted(value, 'entry', 'entries')}, withheld" if value else "none"
    if departure.key in _REVIEWS and value:
        subjects = dict.fromkeys(place.partition(".")[0] for place in value)
        other = "otherwise " * bool(value is departure.used and departure.locked)
        return f"set {other}for subject{'s' * (len(subjects) > 1)} {list_names(subjects)}"
    return plain(value)
