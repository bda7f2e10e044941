"""A finding as a sentence with its numbers. It claims no more than the tests support."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd


def describe(tests: pd.DataFrame, windows: Mapping[str, Sequence[float]], alpha: float) -> str:
    """Describe the `window_tests` rows of one condition, band and connection."""
    rows = {row["test"]: row for row in tests.to_dict("records")}
    names = list(windows)[:2]
    main = rows["-".join(names)]
    subject = f"In {main['condition']}, {main['band']} {main['connection']} coupling"
    means = " and ".join(f"{_signed(rows[name]['mean'])} in “{name}”" for name in names)
    if not np.isfinite(main["t"]):
        reason = "One subject allows" if main["n"] == 1 else "Identical subjects allow"
        return f"{subject} had a mean LI of {means}. {reason} no group test."

    declared = np.isfinite(main.get("p_one_sided", np.nan))
    p = main["p_one_sided"] if declared else main["p_two_sided"]
    if len(names) == 1:
        claim = (
            f"was {_side(main['mean'])}-lateralized"
            if p < alpha
            else "was not reliably lateralized"
        )
    elif p < alpha:
        claim = _change(rows[names[0]], rows[names[1]], alpha)
    else:
        claim = (
            "did not show the predicted change" if declared else "showed no reliable change of side"
        )
    statistics = (
        f"t({main['df']}) = {_signed(main['t'], 2).lstrip('+')}, "
        f"{'one' if declared else 'two'}-sided {format_p(p)}, "
        f"d = {_signed(main['cohens_d'], 2).lstrip('+')}"
    )
    return f"{subject} {claim}: mean LI {means} ({statistics})."


def format_p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _change(first: Mapping[Any, Any], second: Mapping[Any, Any], alpha: float) -> str:
    """A switch needs each window to differ from zero; a significant difference alone is a shift."""
    reliable = all(row.get("p_one_sided", row["p_two_sided"]) < alpha for row in (first, second))
    if reliable and first["mean"] * second["mean"] < 0:
        return f"switched from the {_side(first['mean'])} to the {_side(second['mean'])} hemisphere"
    return f"shifted towards the {_side(second['mean'] - first['mean'])} hemisphere"


def _side(value: float) -> str:
    return "left" if value < 0 else "right"


def _signed(value: float, digits: int = 3) -> str:
    return f"{value:+.{digits}f}".replace("-", "−")
