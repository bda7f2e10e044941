"""Running a claimed job, and recording how it ended."""

import logging
import time
from collections.abc import Callable
from typing import Any

from django.db import Error, connection

from sylvian.disk import has_run_out, is_disk_full
from sylvian.engine.child import ChildDied, ChildFailed, ChildStopped
from sylvian.errors import InputError
from sylvian.locations import data_dir
from sylvian_platform.lease import heartbeat_seconds
from sylvian_platform.logs.events import log_job
from sylvian_platform.models import State
from sylvian_platform.outages import is_outage
from sylvian_workers.attempts import Attempt, held

logger = logging.getLogger(__name__)

_DISK_FULL = "The server's disk is full. Free some space there, then try again."
_DATABASE_AWAY = "The database stopped answering while the job ran."


def see_through(run: Callable[[Any, Attempt], None], attempt: Attempt) -> None:
    began, outcome = time.monotonic(), "done"
    with attempt:
        try:
            run(attempt.job, attempt)
        except Exception as error:
            outcome = _record_patiently(attempt, error)
    log_job(attempt.job, outcome, time.monotonic() - began)


def _record_patiently(attempt: Attempt, error: Exception) -> str:
    """Wait for the database, however long: the cause is known only here."""
    is_full = _is_for_lack_of_room(error)
    attempt.clear_scratch()  # which may be the room that the database needs
    while True:
        if not connection.in_atomic_block:
            connection.close_if_unusable_or_obsolete()
        try:
            return _record(attempt, error, is_full=is_full)
        except Error as trouble:
            if not is_outage(trouble) or connection.in_atomic_block:
                raise
        if attempt.stopping.wait(heartbeat_seconds()):
            return "lost"  # a sweeper will find it


def _record(attempt: Attempt, error: Exception, *, is_full: bool) -> str:
    if not held(attempt.job).exists():
        return "lost"
    if isinstance(error, ChildStopped):
        attempt.hand_back()
        return "handed_back"
    if is_outage(error):
        return attempt.try_again(_DISK_FULL if is_full else _DATABASE_AWAY)
    if is_full:
        cause = _DISK_FULL
    elif isinstance(error, ChildDied):
        return attempt.try_again(str(error))
    elif isinstance(error, ChildFailed | InputError):
        cause = str(error)
    else:
        logger.error("%s %s failed.", type(attempt.job).__name__, attempt.job.pk, exc_info=error)
        cause = f"Unexpected {type(error).__name__}: {error}"
    attempt.end(State.FAILED, cause)
    return "failed"


def _is_for_lack_of_room(error: Exception) -> bool:
    if isinstance(error, InputError) or (isinstance(error, ChildFailed) and error.bad_input):
        return False
    return is_disk_full(error) or has_run_out(data_dir())
