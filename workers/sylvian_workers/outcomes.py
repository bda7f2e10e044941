"""Running a claimed job, and recording how it ended."""

import logging
from collections.abc import Callable
from typing import Any

from sylvian.disk import is_disk_full
from sylvian.engine.child import ChildFailed, ChildStopped
from sylvian.errors import InputError
from sylvian_platform.models import State
from sylvian_workers.attempts import Attempt

logger = logging.getLogger(__name__)

_DISK_FULL = "The server's disk is full. Free some space there, then try again."


def see_through(run: Callable[[Any, Attempt], None], attempt: Attempt) -> None:
    job = attempt.job
    with attempt:
        try:
            run(job, attempt)
        except ChildStopped:
            attempt.hand_back()
        except (ChildFailed, InputError) as error:
            attempt.end(State.FAILED, str(error))
        except Exception as error:
            logger.exception("%s %s failed.", type(job).__name__, job.pk)
            unexpected = f"Unexpected {type(error).__name__}: {error}"
            attempt.end(State.FAILED, _DISK_FULL if is_disk_full(error) else unexpected)
