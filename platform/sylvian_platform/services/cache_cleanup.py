"""Deleting the cached steps that nothing needs. Any of them can be computed again."""

import re
import shutil
from collections.abc import Collection, Iterator
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from django.db import transaction
from django.db.models import Q
from django.db.models.functions import Now

from sylvian.stages.kinematics.planning import KINEMATICS
from sylvian_platform.models import Analysis, State, Step, Study
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.file_sizes import children, files_under, size_freed
from sylvian_platform.services.locks import lock

ENTRIES_A_TURN = 200
REVIEWED = ~Q(fit="") | Q(stage=KINEMATICS.name)  # the steps whose output pages show
_STOPPING = timedelta(minutes=2)  # a cancelled step reads on until its worker hears of it
_ENTRY = re.compile(r"[0-9a-f]{64}(\.[\w.-]+\.partial)?")
_ASIDE = "cleaned."


def reclaimable(study: Study) -> int:
    needed = _needed(study)
    unneeded = [entry for entry in _entries(study) if _key(entry) not in needed]
    return size_freed(files_under([*unneeded, *_set_aside(study)]))


def clean_cache(study: Study) -> Iterator[int]:
    """Yields the bytes freed by each turn. Locks are held to rename, and never to delete."""
    yield _delete(_set_aside(study))  # what an interrupted clean-up left
    entries = _entries(study)
    for start in range(0, len(entries), ENTRIES_A_TURN):
        yield _delete(_move_unneeded(study, entries[start : start + ENTRIES_A_TURN]))


@transaction.atomic
def _move_unneeded(study: Study, entries: list[Path]) -> list[Path]:
    """Out of reach, whole and at once. It makes no folder, which a full disk could refuse."""
    # A step is marked as cached under the study's lock when its analysis is queued or retried,
    # and under the analysis's own when a review changes the plan.
    lock(study)
    active = study.analyses.filter(state__in=IN_HAND).order_by("pk")
    list(active.select_for_update(no_key=True).values_list("pk"))
    needed = _needed(study, [_key(entry) for entry in entries])
    moved = []
    for entry in entries:
        with suppress(FileNotFoundError):  # a worker has discarded its unfinished step
            if _key(entry) not in needed:
                moved.append(entry.rename(entry.parents[1] / f"{_ASIDE}{entry.name}"))
    return moved


def _needed(study: Study, among: Collection[str] | None = None) -> set[str]:
    """By analyses that have not ended, and by the pages that show components and productions."""
    stopping = Q(analysis__state=State.CANCELLED, analysis__finished__gte=Now() - _STOPPING)
    steps = Step.objects.filter(
        Q(analysis__state__in=IN_HAND) | stopping | REVIEWED, analysis__study=study
    )
    if among is not None:
        steps = steps.filter(key__in=among)
    return set(steps.order_by().values_list("key", flat=True))


def _entries(study: Study) -> list[Path]:
    """Only real folders that are named as the cache names them."""
    return [
        entry
        for shelf in _folders_in(Analysis(study=study).cache.root)
        if len(shelf.name) == 2
        for entry in _folders_in(shelf)
        if _ENTRY.fullmatch(entry.name) and entry.name.startswith(shelf.name)
    ]


def _set_aside(study: Study) -> list[Path]:
    root = Analysis(study=study).cache.root
    return [folder for folder in _folders_in(root) if folder.name.startswith(_ASIDE)]


def _folders_in(folder: Path) -> list[Path]:
    found = [] if folder.is_symlink() else children(folder)
    return [each for each in found if each.is_dir() and not each.is_symlink()]


def _key(entry: Path) -> str:
    return entry.name[:64]


def _delete(folders: list[Path]) -> int:
    size = size_freed(files_under(folders))
    for folder in folders:
        shutil.rmtree(folder)  # which unlinks a link, and never follows it
    return size
