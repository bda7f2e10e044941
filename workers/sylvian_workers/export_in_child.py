"""What an export does in a child process. No Django here."""

from pathlib import Path
from typing import Any

from sylvian.bids.archive import move_into_zip
from sylvian.bids.dataset import write_dataset
from sylvian.bids.plan import ExportPlan
from sylvian.engine import child_main

_WRITING = 0.9  # of the time; the rest is packing


def write_archive(plan: dict[str, Any], archive: str) -> dict[str, Any]:
    root = Path(archive).with_name("dataset")
    report = write_dataset(
        ExportPlan.model_validate(plan),
        root,
        lambda done: child_main.report_progress(_WRITING * done),
    )
    move_into_zip(
        root,
        Path(archive),
        lambda done: child_main.report_progress(_WRITING + (1 - _WRITING) * done),
    )
    return report.model_dump(mode="json")
