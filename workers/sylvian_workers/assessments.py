"""Assessing recordings: one at a time, and giving way to imports and analyses."""

import time
from collections.abc import Callable
from dataclasses import replace

from django.db.models import QuerySet

from sylvian.disk import sync_tree
from sylvian.engine.child import call_in_child
from sylvian.quality.store import store_key
from sylvian_platform.models import Assessment, State
from sylvian_platform.models.quality import quality_folder
from sylvian_platform.services.quality import in_line
from sylvian_platform.services.readings import require_allowed
from sylvian_platform.services.upload_checks import room
from sylvian_workers.attempts import Attempt, held

_LOOK_EVERY = 1.0  # seconds


def ready() -> QuerySet[Assessment]:
    first = in_line().first()
    if first is None or Assessment.objects.filter(state=State.RUNNING).exists():
        return Assessment.objects.none()
    return Assessment.objects.filter(pk=first.pk, state=State.QUEUED)


def run(job: Assessment, attempt: Attempt) -> None:
    recording = job.recording
    require_allowed(recording.files.all())
    source = recording.as_input()
    arguments = {
        "source": source.model_dump(mode="json"),
        "folder": str(attempt.scratch / "store"),
        "room": room(),
        "in_place": any(file.origin for file in recording.files.all()),
    }
    watcher = replace(attempt.watcher, should_stop=_giving_way(job, attempt.watcher.should_stop))
    summary = call_in_child("sylvian_workers.assessing:write_store", arguments, watcher)
    folder, key = quality_folder(recording), store_key(source)
    sync_tree(attempt.scratch / "store")
    with attempt.finishing():
        held(job).update(key=key, summary_json=summary)
        # Moved and not deleted, which would hold the database's lock for longer.
        for index, old in enumerate([recording, *recording.replaces.all()]):
            if quality_folder(old).exists():
                quality_folder(old).rename(attempt.scratch / f"old-{index}")
        folder.mkdir(parents=True)
        (attempt.scratch / "store").rename(folder / key)


def _giving_way(job: Assessment, should_stop: Callable[[], bool]) -> Callable[[], bool]:
    """Also stop when the job is no longer first in line. It starts again when it is."""
    next_look = 0.0

    def stop() -> bool:
        nonlocal next_look
        if should_stop():
            return True
        if time.monotonic() < next_look:
            return False
        next_look = time.monotonic() + _LOOK_EVERY
        return in_line().first() != job

    return stop
