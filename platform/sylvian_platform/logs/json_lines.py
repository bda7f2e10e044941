"""One JSON object for each record, made only of what is known to be safe.

No filter can tell a subject's label from another word. So a line holds the wording in our own
source, numbers, and names from the code, and never a text that was put together at run time.
"""

import json
import logging
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from enum import Enum
from typing import Any
from uuid import UUID

_OURS = ("sylvian_platform", "sylvian_workers", "sylvian_frontend")
_MOST_CAUSES = 10


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, Any] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
        }
        is_ours = record.name.startswith(_OURS)
        if is_ours and hasattr(record, "fields"):
            line |= record.fields
        else:
            line |= {"event": "log", "logger": record.name}
            line["at"] = f"{record.module}:{record.lineno} {record.funcName}"
            if is_ours:  # a library may have put anything into its wording
                line["message"] = _message(record)
        if record.exc_info and record.exc_info[1]:
            line["errors"] = _with_causes(record.exc_info[1])
        return json.dumps(line, default=_safe)


def _message(record: logging.LogRecord) -> str:
    if not isinstance(record.msg, str):
        return str(_safe(record.msg))
    with suppress(TypeError, ValueError):
        return record.msg % tuple(map(_safe, record.args or ()))
    return record.msg


def _safe(value: object) -> object:
    if isinstance(value, Enum | UUID):
        return str(value)
    if isinstance(value, BaseException):
        return type(value).__name__
    return value if value is None or isinstance(value, int | float) else "…"


def _with_causes(error: BaseException | None) -> list[dict[str, Any]]:
    chain: list[dict[str, Any]] = []
    while error is not None and len(chain) < _MOST_CAUSES:
        frames = [
            f"{frame.f_globals.get('__name__')}:{number} {frame.f_code.co_name}"
            for frame, number in traceback.walk_tb(error.__traceback__)
        ]
        chain.append({"type": type(error).__name__, **_code(error), "frames": frames})
        error = error.__cause__ or error.__context__
    return chain


def _code(error: BaseException) -> dict[str, object]:
    """The system's or PostgreSQL's own code says much of what the message would."""
    if isinstance(error, OSError) and isinstance(error.errno, int):
        return {"errno": error.errno}
    state = getattr(error, "pgcode", None)
    return {"sqlstate": state} if state else {}
