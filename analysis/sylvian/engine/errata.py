"""Known faults in earlier versions' results. Their files never change, so readers are told."""

from collections.abc import Callable
from typing import Any

from sylvian.timing import listed_backwards

BACKWARDS = (
    "Run this analysis again: Sylvian 0.1.0 took the first window listed for the earlier one, so "
    "every direction and one-sided test here is the wrong way round."
)


def with_errata(summary: dict[str, Any], version: Callable[[], str]) -> dict[str, Any]:
    """The summary, with any fault said before each finding. `version` reads who wrote it."""
    told_backwards = (
        summary.get("analysis") == "lateralization"
        and listed_backwards(summary.get("windows", {}))
        and version() == "0.1.0"
    )
    if not told_backwards or summary["headline"].startswith(BACKWARDS):  # as a shared copy's does
        return summary
    return summary | {
        "headline": f"{BACKWARDS} {summary['headline']}",
        "findings": [
            each | {"sentence": f"{BACKWARDS} {each['sentence']}"} for each in summary["findings"]
        ],
    }
