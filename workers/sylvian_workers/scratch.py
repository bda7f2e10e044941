"""Each attempt's own folder, which holds all that it has not finished.

Removing the folder also disarms its worker: whatever that moves in or out later, it no longer can.
"""

import shutil
from contextlib import suppress
from pathlib import Path

from django.apps import apps

from sylvian.locations import data_dir
from sylvian_platform.models import Job, State

_CLAIM = "-".join("[0-9a-f]" * length for length in (8, 4, 4, 4, 12))
_TAKEN = ".taken"


def scratch_folder(job: Job) -> Path:
    return _root() / str(job.claim)


def take_back_unclaimed() -> None:
    """By a rename, since a live process could publish a folder that is half deleted."""
    # Listed first: a folder is made only after its claim, so the query cannot miss that.
    folders = {each.name: each for each in _root().glob(_CLAIM)}
    for model in apps.get_models():
        if folders and issubclass(model, Job):
            running = model._default_manager.filter(state=State.RUNNING)
            for claim in running.values_list("claim", flat=True):
                folders.pop(str(claim), None)
    for folder in folders.values():
        with suppress(OSError):  # it has gone, or a full disk leaves it to the next sweep
            folder.rename(folder.with_suffix(_TAKEN))


def clear_unclaimed() -> None:
    take_back_unclaimed()
    for folder in _root().glob(f"*{_TAKEN}"):
        shutil.rmtree(folder, ignore_errors=True)


def _root() -> Path:
    return data_dir() / "scratch"
