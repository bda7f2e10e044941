"""Propose subject, session, task and run for files whose names do not follow BIDS."""

from collections.abc import Sequence
from dataclasses import dataclass

from sylvian.io.grouping import FileGroup


@dataclass(frozen=True)
class Proposal:
    subject: str | None = None
    session: str | None = None
    task: str | None = None
    run: str | None = None
    inferred: bool = False  # some label is a reading of the name, which someone should confirm


def propose_labels(groups: Sequence[FileGroup]) -> dict[str, Proposal]:
    """By main file. Labels that a name states, such as `sub-01`, always stand."""
    return {g.main: Proposal(g.subject, g.session, g.task, g.run) for g in groups}
