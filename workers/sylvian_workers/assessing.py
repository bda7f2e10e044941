"""What an assessment does in a child process. No Django here."""

from pathlib import Path
from typing import Any

from sylvian.engine import child_main
from sylvian.io.checksums import require_unchanged
from sylvian.io.inputs import Input
from sylvian.quality.assess import assess


def write_store(source: dict[str, Any], folder: str, room: int, in_place: bool) -> str:
    """Returns the summary as JSON."""
    stored = Input.model_validate(source)
    if in_place:
        require_unchanged(stored)
    report = assess(stored, Path(folder), room=room, progress=child_main.report_progress)
    return report.summary.model_dump_json()
