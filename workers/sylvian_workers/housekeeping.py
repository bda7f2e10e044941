"""Measuring studies and cleaning their caches, in a thread that recovery never waits for."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import connection
from django.utils import timezone

from sylvian_platform.data_folder import locked
from sylvian_platform.models import DiskUse
from sylvian_platform.services.cache_cleanup import clean_cache
from sylvian_platform.services.disk_use import due_for_measuring, measure

logger = logging.getLogger(__name__)

ROUND_SECONDS = 5.0
_BETWEEN_TURNS = 0.1  # on SQLite, others can write only then


def start_housekeeping(stopping: threading.Event) -> None:
    threading.Thread(target=_keep_house, args=[stopping], name="housekeeping", daemon=True).start()


def do_round(stopping: threading.Event) -> None:
    for use in DiskUse.objects.exclude(cleanup_asked=None).select_related("study"):
        with _outlasting(f"Cleaning the cache of study {use.pk}"):
            _clean(use, stopping)
    for study in due_for_measuring():
        if not stopping.is_set():
            with _outlasting(f"Measuring study {study.pk}"):
                measure(study)


def _keep_house(stopping: threading.Event) -> None:
    while not stopping.wait(ROUND_SECONDS):
        with _outlasting("Housekeeping"), suppress(BlockingIOError), locked("house", wait=False):
            do_round(stopping)
    connection.close()


def _clean(use: DiskUse, stopping: threading.Event) -> None:
    freed = 0
    try:
        for turn, size in enumerate(clean_cache(use.study)):
            freed += size
            if stopping.wait(_BETWEEN_TURNS if turn > 1 else 0):
                return
    except OSError:  # it would fail again, so the pages go back to offering what is left
        logger.exception("Cleaning the cache of study %s stopped.", use.pk)
    measure(use.study)
    # If someone has asked again meanwhile, the next round does it again.
    asked = DiskUse.objects.filter(pk=use.pk, cleanup_asked=use.cleanup_asked)
    asked.update(cleanup_asked=None, cleaned=timezone.now(), freed=freed)


@contextmanager
def _outlasting(what: str) -> Iterator[None]:
    try:
        yield
    except Exception:  # one study's trouble must not hold up the others
        logger.exception("%s failed.", what)
        connection.close()
