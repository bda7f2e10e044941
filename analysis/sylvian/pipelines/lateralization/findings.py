"""A finding as a sentence with its numbers. It claims no more than the tests support.

The normalized LI compares each hemisphere with its own mean over the span, so it can be negative
while the right hemisphere is far stronger. A side is named only when the plain LI agrees.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sylvian.stats.wording import format_p
from sylvian.timing import listed_backwards

Row = Mapping[Any, Any]


def describe(tests: pd.DataFrame, windows: Mapping[str, Sequence[float]], alpha: float) -> str:
    """Describe the `window_tests` rows of one condition, band and connection."""
    by_test = {row["test"]: row for row in tests.to_dict("records")}
    names = list(windows)[:2]
    rows, main = [by_test[name] for name in names], by_test["-".join(names)]
    # A switch is told in the order of time. A test keeps the order of the list, and its sign.
    backwards = listed_backwards(windows)
    rows = rows[::-1] if backwards else rows
    subject = "In the {condition} condition, {connection} coupling in the {band} band".format_map(
        main
    )
    means = " and ".join(f"{_signed(row['mean'])} in “{row['test']}”" for row in rows)
    if not np.isfinite(main["t"]):
        reason = "One subject allows" if main["n"] == 1 else "Identical subjects allow"
        return (
            f"{subject} had a normalized lateralization index of {means}. {reason} no group test."
        )

    statistics = (
        f"t({main['df']}) = {_signed(main['t'], 2).lstrip('+')}, "
        f"{'one' if _declared(main) else 'two'}-sided {format_p(_p(main))}, "
        f"d = {_signed(main['cohens_d'], 2).lstrip('+')}"
    )
    if backwards:
        statistics = f"“{names[0]}” − “{names[1]}”: {statistics}"
    claim = _level(main, alpha) if len(rows) == 1 else _change(rows, main, alpha)
    index = f"the normalized lateralization index was {means} ({statistics})"
    return f"{subject} {claim}: {index}.{_plain(rows, alpha)}"


def _level(row: Row, alpha: float) -> str:
    if _lateralized(row, alpha):
        return f"was {_side(row['mean'])}-lateralized"
    if _p(row) < alpha:
        return f"leaned further {_side(row['mean'])} than in the rest of the span"
    return "leaned no differently than in the rest of the span"


def _change(rows: Sequence[Row], difference: Row, alpha: float) -> str:
    """A switch needs each window to have a side; a significant difference alone is a shift."""
    if _p(difference) >= alpha:
        declared = _declared(difference)
        return "did not show the predicted change" if declared else "showed no reliable change"
    early, late = (_side(row["mean"]) for row in rows)
    if early != late and all(_lateralized(row, alpha) for row in rows):
        return f"switched from the {early} to the {late} hemisphere"
    shift = f"shifted its balance to the {_side(rows[1]['mean'] - rows[0]['mean'])}"
    opposed = difference["mean"] * difference["plain_mean"] < 0
    return f"{shift}, but only after normalization" if opposed else shift


def _plain(rows: Sequence[Row], alpha: float) -> str:
    if not np.isfinite(rows[0]["plain_mean"]):
        return ""
    means = " and ".join(_signed(row["plain_mean"]) for row in rows)
    stronger = {_side(r["plain_mean"]) if r["plain_p_two_sided"] < alpha else "" for r in rows}
    if len(stronger) == 1 and (side := stronger.pop()):
        both = " in both windows" * (len(rows) > 1)
        return f" Without normalization it was {means}: the {side} was stronger{both}."
    return f" Without normalization it was {means}."


def _lateralized(row: Row, alpha: float) -> bool:
    plain_p = row["plain_p_two_sided"] / (2 if _declared(row) else 1)
    return bool(_p(row) < alpha and plain_p < alpha and row["mean"] * row["plain_mean"] > 0)


def _declared(row: Row) -> bool:
    return bool(np.isfinite(row.get("p_one_sided", np.nan)))


def _p(row: Row) -> float:
    return row["p_one_sided"] if _declared(row) else row["p_two_sided"]


def _side(value: float) -> str:
    return "left" if value < 0 else "right"


def _signed(value: float, digits: int = 3) -> str:
    return f"{value:+.{digits}f}".replace("-", "−")
