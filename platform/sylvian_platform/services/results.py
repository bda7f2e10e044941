"""Opening an analysis's result."""

from contextlib import suppress

from sylvian.engine.results import Result, load_result
from sylvian.errors import InputError
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, State

_PARTS = ("recipe.yaml", "provenance.json", "methods.md", "tables")


def open_result(analysis: Analysis) -> Result:
    """That of a finished analysis. Nothing may be made from one that has lost a part."""
    with suppress(InputError, OSError):  # whose messages name a folder of the server
        result = load_result(analysis.result_folder)
        if all((result.path / part).exists() for part in _PARTS):
            return result
    raise Conflict(
        f"The result of analysis #{analysis.pk} is missing or damaged, or was written by a newer "
        "Sylvian. Run it again."
    )


def is_readable(analysis: Analysis) -> bool:
    try:
        return analysis.state == State.DONE and bool(open_result(analysis))
    except Conflict:
        return False
