"""Whether a run gave the numbers of the result that its recipe came from."""

import filecmp
from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import BaseModel

from sylvian.engine.results import NotInResult, Result
from sylvian.engine.steps import library_versions
from sylvian.errors import list_names
from sylvian.reproduction.originals import Original

# Before 0.3, fit errors came from the fit's last iteration, and now from the fitted head.
_MM = 0.01
_ROUNDING = 1e-9  # of a number's size. Another version may add the same terms in another order.


class Verdict(BaseModel):
    """`rerun` in provenance.json. It names no subject and no file."""

    outcome: Literal["same", "different", "unchecked", "new"]
    sentence: str


def new_analysis(cause: str) -> Verdict:
    return Verdict(
        outcome="new",
        sentence=f"This is a new analysis, not a reproduction: {cause}. The data was read as it "
        "is, without any labels, reader options, marks or choice of recordings that the earlier "
        "result had.",
    )


def compare(original: Original, again: Result, cached: Sequence[bool]) -> Verdict:
    """`cached` says of each step whether it was taken from the cache."""
    stored, libraries = original.result, changed_libraries(original)
    if not stored.table_names:
        sentence = "The result's inputs were used, but its tables are not there to compare with."
        return Verdict(outcome="unchecked", sentence=f"{sentence} {libraries}".strip())
    differing = [name for name in stored.table_names if not _same(name, stored, again)]
    is_older = original.provenance.versions.get("sylvian") != library_versions()["sylvian"]
    widened = [name for name in differing if is_older and is_widened(name, stored, again)]
    rounded = [name for name in differing if is_older and _is_rounded(name, stored, again)]
    differing = [name for name in differing if name not in (*widened, *rounded)]
    if not differing:
        count = len(stored.table_names) - len(widened) - len(rounded)
        sentence = f"Reproduced: all {count} tables are the same as the stored ones, byte for byte."
        if widened:
            sentence = sentence.replace("all ", "") + (
                f" This version adds columns to {list_names(widened)}, where the stored ones agree "
                f"(distances to within {_MM} mm)."
            )
        if rounded:
            sentence = sentence.replace("Reproduced: all ", "Reproduced: ") + (
                f" This version rounds otherwise in {list_names(rounded)}, where every number "
                "agrees to nine digits."
            )
        if stored.summary.get("findings") != again.summary["findings"]:
            sentence += " The findings differ from the stored ones, though. Use the new ones."
        if any(cached):
            sentence += (
                f" {sum(cached)} of {len(cached)} steps came from the cache. To compute them "
                "again, give a new --cache."
            )
        return Verdict(outcome="same", sentence=sentence)
    listed = list_names(f"{name} ({_difference(name, stored, again)})" for name in differing)
    cause = libraries or (
        "The data and the library versions are the same. Another kind of processor can change the "
        "last digits. A larger difference means that the stored recipe or tables were edited, or "
        "that a computation has since been corrected in Sylvian."
    )
    if (findings := _sentences(stored)) and findings == _sentences(again):
        cause = f"The findings read the same. {cause}"
    return Verdict(
        outcome="different",
        sentence=f"Not reproduced: these tables differ from the stored ones: {listed}. {cause}",
    )


def changed_libraries(original: Original) -> str:
    then = original.provenance.versions
    changed = [
        f"{name} {then[name]} then, {now} now"
        for name, now in library_versions().items()
        if then.get(name, now) != now
    ]
    return f"Versions have changed: {'; '.join(changed)}." if changed else ""


def _sentences(result: Result) -> list[str]:
    return [finding.get("sentence") for finding in result.summary.get("findings", [])]


def _same(name: str, stored: Result, again: Result) -> bool:
    first, second = (result.path / "tables" / f"{name}.tsv" for result in (stored, again))
    return second.is_file() and filecmp.cmp(first, second, shallow=False)


def is_widened(name: str, stored: Result, again: Result) -> bool:
    """Whether the new table is the stored one with more columns."""
    try:
        old, new = stored.table(name), again.table(name)
    except (ValueError, NotInResult):
        return False
    if len(old) != len(new) or not set(old) < set(new):
        return False
    distances = [column for column in old if column.endswith("_mm")]
    exact = old.drop(columns=distances)
    return exact.equals(new[exact.columns]) and np.allclose(
        old[distances], new[distances], rtol=0, atol=_MM
    )


def _is_rounded(name: str, stored: Result, again: Result) -> bool:
    try:
        old, new = stored.table(name), again.table(name)
    except (ValueError, NotInResult):
        return False
    if len(old) != len(new) or not old.dtypes.equals(new.dtypes):
        return False
    inexact = old.select_dtypes("float").columns
    return old.drop(columns=inexact).equals(new.drop(columns=inexact)) and np.allclose(
        old[inexact], new[inexact], rtol=_ROUNDING, atol=0, equal_nan=True
    )


def _difference(name: str, stored: Result, again: Result) -> str:
    if name not in again.table_names:
        return "not made"
    try:
        first, second = stored.table(name), again.table(name)
    except ValueError:
        return "the stored one is damaged"
    numbers = first.select_dtypes("number").columns
    if (
        first.shape != second.shape
        or not numbers.equals(second.select_dtypes("number").columns)
        or not first.drop(columns=numbers).equals(second.drop(columns=numbers))
    ):
        return "other rows or columns"
    old, new = (table[numbers].to_numpy(float) for table in (first, second))
    if (np.isnan(old) != np.isnan(new)).any():
        return "other cells are empty"
    unequal = (old != new) & ~np.isnan(old)
    largest = np.abs(old[unequal] - new[unequal]).max(initial=0)
    return f"by up to {largest:.2g}" if largest else "only in how it is written"
