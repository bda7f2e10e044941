"""Waking workers. A message says only that there is work; the database says which."""

import hashlib
import logging
import os
import re
from enum import StrEnum
from functools import cache
from pathlib import Path

from celery import Celery
from django.db import transaction
from kombu.exceptions import OperationalError
from redis import Redis, RedisError

from sylvian.locations import data_dir

logger = logging.getLogger(__name__)

WORK_TASK = "sylvian.work"


class Lane(StrEnum):
    """The queues. Each has its own workers, so that an import never waits behind a long step."""

    ANALYSES = "analyses"
    IMPORTS = "imports"


def embedded_socket() -> Path:
    """In the data folder, unless that would pass a socket's limit on length or not fit a URL."""
    socket = data_dir() / "broker" / "socket"
    if re.fullmatch(r"[\w/.-]{1,100}", str(socket), re.ASCII):
        return socket
    name = hashlib.sha256(bytes(socket)).hexdigest()[:16]
    return Path(f"/tmp/sylvian-{os.getuid()}-{name}") / "socket"


def redis_url() -> str:
    return os.environ.get("REDIS_URL") or f"unix://{embedded_socket()}"


def make_celery(url: str) -> Celery:
    app = Celery("sylvian", set_as_current=False, fixups=[])
    app.conf.update(
        broker_url=re.sub("^unix:", "redis+socket:", url).replace("?db=", "?virtual_host="),
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        # Or a worker would wait for ever on a connection whose far end has vanished.
        broker_transport_options={"socket_timeout": 10, "socket_connect_timeout": 10},
        task_ignore_result=True,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_prefetch_multiplier=1,
    )
    return app


def wake(lane: Lane, count: int = 1) -> None:
    """Tell workers of new jobs, once these are committed. The sweeper makes up for a failure."""
    if count > 0:
        transaction.on_commit(lambda: _send(lane, count))


def unread(lane: Lane) -> int | None:
    """How many messages no worker has taken yet, or None if the broker does not answer."""
    try:
        with Redis.from_url(redis_url(), socket_timeout=2, socket_connect_timeout=2) as client:
            return int(client.llen(lane.value))
    except RedisError:
        return None


def _send(lane: Lane, count: int) -> None:
    app = _client(redis_url())
    impatient = {"max_retries": 0, "socket_timeout": 2, "socket_connect_timeout": 2}
    try:
        with app.connection_for_write(transport_options=impatient) as connection:
            for _ in range(count):
                app.send_task(
                    WORK_TASK, [lane.value], queue=lane.value, connection=connection, retry=False
                )
    except (OperationalError, RedisError) as error:
        logger.warning("The broker did not answer, so the job will start later: %s", error)


_client = cache(make_celery)
