"""Machines boot in any order, so a worker waits for what a server will bring."""

import logging
import os
from collections.abc import Callable
from logging.config import dictConfig
from time import sleep

from django.conf import settings

from sylvian.errors import InputError
from sylvian_platform.logs.setup import logging_settings

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_LOOKS = 2


class NotUpYet(InputError):
    """A refusal that can end with no change to this process's settings."""

    def __init__(self, awaited: str, message: str) -> None:
        super().__init__(message)
        self.awaited = awaited


def wait_for(check: Callable[[], None]) -> None:
    """Only with `REDIS_URL`. Without it the server is on this machine, and should be running."""
    said = ""
    while True:
        try:
            return check()
        except NotUpYet as absence:
            if not os.environ.get("REDIS_URL"):
                raise
            if str(absence) != said:
                said = str(absence)
                _say(absence)
        sleep(_SECONDS_BETWEEN_LOOKS)


def _say(absence: NotUpYet) -> None:
    if not settings.configured:  # Django's settings need the data folder
        dictConfig(logging_settings())
    fields = {"event": "waiting", "for": absence.awaited}
    logger.warning("Waiting for the %s. %s", absence.awaited, absence, extra={"fields": fields})
