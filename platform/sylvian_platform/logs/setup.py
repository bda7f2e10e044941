"""Which format the log has, and what goes into it."""

import logging
import os
import sys
import threading
from typing import Any

from sylvian.errors import InputError

logger = logging.getLogger(__name__)

_PLAIN = {
    "class": "sylvian_platform.secret_texts.DiscreetFormatter",
    "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
}
_JSON = {"class": "sylvian_platform.logs.json_lines.JsonFormatter"}


def is_json() -> bool:
    chosen = os.environ.get("SYLVIAN_LOG_FORMAT", "").strip() or "plain"
    if chosen not in ("plain", "json"):
        raise InputError(f"SYLVIAN_LOG_FORMAT must be plain or json, but is {chosen!r}.")
    return chosen == "json"


def logging_settings() -> dict[str, Any]:
    ours = "INFO" if is_json() else "WARNING"
    # Refused requests are routine.
    levels = {"django": "ERROR", "waitress": "ERROR"}
    levels |= {"sylvian_platform": ours, "sylvian_workers": ours}
    settings = {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"chosen": _JSON if is_json() else _PLAIN},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "chosen"}},
        "loggers": {
            name: {"handlers": ["stderr"], "level": level, "propagate": False}
            for name, level in levels.items()
        },
    }
    return settings | ({"root": {"handlers": ["stderr"], "level": "WARNING"}} if is_json() else {})


def catch_stray_output() -> None:
    """Python prints warnings and uncaught errors itself, with their messages."""
    logging.captureWarnings(True)
    sys.excepthook = lambda kind, error, frames: _log_uncaught(error)
    threading.excepthook = lambda uncaught: _log_uncaught(uncaught.exc_value)
    sys.unraisablehook = lambda uncaught: _log_uncaught(uncaught.exc_value)


def _log_uncaught(error: BaseException | None) -> None:
    if not isinstance(error, SystemExit):
        logger.critical("An error was not caught.", exc_info=error)
