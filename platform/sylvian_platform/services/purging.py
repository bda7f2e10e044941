"""Deleting for good what is in the trash. Results are whole in themselves, and stay."""

import re
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from django.db import transaction
from django.db.models import Q

from sylvian.errors import counted, list_names
from sylvian_platform.backups.capturing import drop_abandoned_capture
from sylvian_platform.errors import Conflict
from sylvian_platform.models import (
    Action,
    Analysis,
    Assessment,
    Preview,
    Recording,
    Reread,
    Role,
    State,
    Study,
    User,
)
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.models.quality import quality_folder
from sylvian_platform.services.activity import record
from sylvian_platform.services.disk_use import freeing
from sylvian_platform.services.locks import lock
from sylvian_platform.services.rejections import pass_to_copies
from sylvian_platform.services.selections import Selection
from sylvian_platform.services.subjects import drop_empty_subjects
from sylvian_platform.services.trash import items_in_trash
from sylvian_platform.services.usage import PlanSteps, all_of, analyses_using, outlines, versions_of


def purge(study: Study, selection: Selection, user: User | None = None) -> None:
    """Free the files, their earlier versions, their quality stores and the steps made from them.

    Files go once the records have, so that no record is ever left without its files.
    """
    with transaction.atomic(durable=True):
        lock(study)
        items = items_in_trash(study, selection)
        recordings = [recording for item in items for recording in item.recordings]
        versions = {
            pk: name for own in versions_of(study, recordings).values() for pk, name in own.items()
        }
        rows = study.recordings.filter(pk__in=versions).only("study", "folder_name")
        folders = [folder for each in rows for folder in (each.folder, quality_folder(each))]
        if recordings:
            _require_idle(study, recordings, versions)
            pass_to_copies(study, rows)
            rows.delete()
            folders.append(_set_aside_stale_steps(study))
        for item in items:
            if item.subject:
                item.subject.delete()
        drop_empty_subjects(study)
        # Only counts are logged, since a name may be the very thing that had to go.
        counts = {"file": len(recordings), "subject": sum(bool(item.subject) for item in items)}
        if gone := " and ".join(counted(count, noun) for noun, count in counts.items() if count):
            text = f"Deleted {gone} for good."
            record(study.pk, user, Action.DELETION, text, seen_by=Role.ANALYST)
    drop_abandoned_capture()
    with freeing(study.pk, folders):
        for folder in folders:
            if folder.exists():
                shutil.rmtree(folder)  # which unlinks a link, and never follows it to its original


def _require_idle(study: Study, recordings: list[Recording], versions: Mapping[int, str]) -> None:
    if running := [
        each for each in all_of(analyses_using(study, recordings).values()) if each.active
    ]:
        names = list_names(f"{each.name} #{each.pk}" for each in running)
        raise Conflict(f"This data is being read by {names}. Wait for that to end, or cancel it.")
    for plan in study.exports.filter(state__in=IN_HAND).values_list("plan_json", flat=True):
        if not set(re.findall("[0-9a-f]{32}", plan)).isdisjoint(versions.values()):
            raise Conflict("An export of this data has not ended. Try again when it has.")
    own = Q(recording__in=versions)
    # A queued job that is only about the recording itself goes with it.
    jobs = {
        "An import": study.batches.filter(state=State.RUNNING),
        "A quality assessment": Assessment.objects.filter(own, state=State.RUNNING),
        "A preview": Preview.objects.filter(own, state=State.RUNNING),
        "A new reading": Reread.objects.filter(own | Q(attachment__in=versions), state__in=IN_HAND),
    }
    for what, found in jobs.items():
        if found.exists():
            raise Conflict(f"{what} that may need this data has not ended. Try again when it has.")


def _set_aside_stale_steps(study: Study) -> Path:
    """Move cached steps out of reach, unless a plan shows them to be made of data that stays.

    A retry replaces its plan, so a step that is in no plan may be made of anything.
    """
    stays = {name.hex for name in study.recordings.values_list("folder_name", flat=True)}
    kept: set[str] = set()
    for _, plan in outlines(study.analyses.all(), PlanSteps):
        for step in plan.steps:  # each after those that it needs
            own = all(source.folder.name in stays for source in step.inputs)
            if own and kept.issuperset(step.needs.values()):
                kept.add(step.key)
    cache = Analysis(study=study).cache.root
    cache.mkdir(parents=True, exist_ok=True)
    aside = Path(tempfile.mkdtemp(prefix="stale.", dir=cache))
    for folder in list(cache.glob("??/*")):
        if re.fullmatch("[0-9a-f]{64}", folder.name) and folder.name not in kept:
            folder.rename(aside / folder.name)
    return aside
