"""Whether all is well, and what to do if it is not."""

import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import connection
from django.utils import timezone

from sylvian.errors import counted, list_names
from sylvian.locations import data_dir
from sylvian.version import __version__
from sylvian_platform.broker import Lane, unread
from sylvian_platform.data_folder import read_note
from sylvian_platform.operations import jobs
from sylvian_platform.services.file_sizes import in_words

_LOW_SHARE, _LOW_BYTES = 0.1, 100 * 10**9  # a disk is low when it is below both
_LONG_WAIT = timedelta(minutes=5)  # while nothing runs
_OLD_BACKUP = timedelta(days=7)


@dataclass(frozen=True)
class ServerServices:
    database: str
    broker_answers: bool
    disk_size: int
    disk_free: int
    last_backup: datetime | None
    version: str


@dataclass(frozen=True)
class ServerTrouble:
    what: str
    remedy: str
    urgent: bool = False


@dataclass(frozen=True)
class ServerStatus:
    troubles: list[ServerTrouble]  # the urgent first; none if all is well
    services: ServerServices
    workers: list[jobs.WorkerState]
    queue: list[jobs.QueuedJobs]
    failures: list[jobs.JobFailure]


def server_status(roles: Mapping[int, str]) -> ServerStatus:
    """`roles` are the reader's, by study."""
    found, workers, queue = services(), jobs.workers(), jobs.queue()
    troubles = [*_of_services(found), *_of_lanes(workers, queue), *_of_workers(workers)]
    troubles.sort(key=lambda trouble: not trouble.urgent)
    return ServerStatus(troubles, found, workers, queue, jobs.recent_failures(roles))


def services() -> ServerServices:
    disk = shutil.disk_usage(data_dir())
    version = ".".join(map(str, connection.get_database_version()))
    return ServerServices(
        database=f"{connection.display_name} {version}",
        broker_answers=unread(Lane.ANALYSES) is not None,
        disk_size=disk.total,
        disk_free=disk.free,
        last_backup=_last_backup(),
        version=__version__,
    )


def _last_backup() -> datetime | None:
    try:
        return datetime.fromisoformat(read_note("last-backup")).astimezone()
    except ValueError:
        return None


def _of_services(found: ServerServices) -> Iterator[ServerTrouble]:
    if not found.broker_answers:
        remedy = "Start Redis, or check REDIS_URL. No job is lost meanwhile."
        yield ServerTrouble("The broker does not answer.", remedy, urgent=True)
    if found.disk_free < min(found.disk_size * _LOW_SHARE, _LOW_BYTES):
        yield ServerTrouble(
            f"The disk has only {in_words(found.disk_free)} free.",
            "Clean the caches, ask owners to empty their trash, or add space.",
            urgent=found.disk_free < 10**9,
        )
    if found.last_backup and (age := timezone.now() - found.last_backup) > _OLD_BACKUP:
        remedy = "Run 'sylvian backup FILE', and check whatever should run it."
        yield ServerTrouble(f"The last backup is {age.days} days old.", remedy)


def _of_lanes(
    workers: list[jobs.WorkerState], queue: list[jobs.QueuedJobs]
) -> Iterator[ServerTrouble]:
    # Quality checks give way to analyses, so their wait says nothing about the workers.
    queue = [each for each in queue if each.kind != "assessment" or each.running]
    for lane in Lane:
        alive = [each for each in workers if each.lane == lane and not each.silent]
        waits = [each.waiting_since for each in queue if each.lane == lane and each.waiting_since]
        busy = any(each.running for each in queue if each.lane == lane)
        if not alive:
            remedy = "Start one with 'sylvian worker'. Queued jobs then go on by themselves."
            yield ServerTrouble(f"No worker is taking {lane}.", remedy, urgent=True)
        elif waits and not busy and timezone.now() - min(waits) > _LONG_WAIT:
            remedy = "Read the workers' logs, and restart them."
            yield ServerTrouble(f"The workers for {lane} are idle while jobs wait.", remedy)


def _of_workers(workers: list[jobs.WorkerState]) -> Iterator[ServerTrouble]:
    if silent := [each.host for each in workers if each.silent]:
        yield ServerTrouble(
            f"{counted(len(silent), 'worker')} on {list_names(sorted(set(silent)))} fell silent.",
            "Check the machine, and start the worker again. Other workers take over its jobs.",
        )
    if other := {each.host for each in workers if not each.silent and each.version != __version__}:
        yield ServerTrouble(
            f"Another version of Sylvian runs on {list_names(sorted(other))}.",
            f"Install version {__version__} there, and restart the worker.",
        )
