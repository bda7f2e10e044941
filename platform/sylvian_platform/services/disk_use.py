"""Keeping each study's `DiskUse` true."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Greatest, Now
from django.utils import timezone

from sylvian_platform.data_folder import study_folder
from sylvian_platform.models import Analysis, Assessment, Batch, DiskUse, Export, State, Study
from sylvian_platform.models.disk import FOLDERS, PARTS
from sylvian_platform.services.cache_cleanup import reclaimable
from sylvian_platform.services.file_sizes import children, files_under, size_freed, size_once
from sylvian_platform.services.quotas import UNENDED

_WHILE_RUNNING = timedelta(minutes=1)
_WHILE_IDLE = timedelta(hours=1)


def measure(study: Study) -> None:
    """Walk the study's folder. If files are deleted meanwhile, the study stays due instead."""
    before, _ = DiskUse.objects.get_or_create(study=study)
    began = timezone.now()
    arriving = {batch.folder for batch in study.batches.filter(state__in=UNENDED)}
    places = {name: [study.folder / name] for name in FOLDERS}
    places["uploads"] = list(set(children(study.folder / "uploads")) - arriving)
    places["other"] = [each for each in children(study.folder) if each.name not in FOLDERS]
    seen: set[tuple[int, int]] = set()
    sizes = {part: size_once(files_under(places[part]), seen) for part in PARTS}
    unchanged = DiskUse.objects.filter(pk=study.pk, removals=before.removals)
    unchanged.update(**sizes, reclaimable=reclaimable(study), measured=began, removals=0)


def due_for_measuring() -> QuerySet[Study]:
    since = OuterRef("disk_use__measured")
    due = Q(disk_use__measured=None) | Q(disk_use__removals__gt=0)
    due |= Q(disk_use__measured__lt=Now() - _WHILE_IDLE)
    for model in (Analysis, Batch, Export):
        due |= Q(Exists(model.objects.filter(study=OuterRef("pk"), finished__gte=since)))
    running = Analysis.objects.filter(study=OuterRef("pk"), state=State.RUNNING, paused=False)
    assessed = Assessment.objects.filter(recording__study=OuterRef("pk"), finished__gte=since)
    growing = Q(Exists(running)) | Q(Exists(assessed))
    return Study.objects.filter(due | (growing & Q(disk_use__measured__lt=Now() - _WHILE_RUNNING)))


@contextmanager
def freeing(study_id: int, paths: Iterable[Path]) -> Iterator[None]:
    """Put this around deleting these files or folders, and their room counts as free at once."""
    use = DiskUse.objects.filter(pk=study_id)
    measured = use.values_list("measured", flat=True).first()
    by_part: dict[str, list[Path]] = {}
    for path in paths if measured else ():
        top = path.relative_to(study_folder(study_id)).parts[0]
        by_part.setdefault(top if top in FOLDERS else "other", []).append(path)
    counted_until = measured.timestamp() if measured else 0
    freed = {
        part: size_freed(file for file in files_under(own) if file.st_ctime <= counted_until)
        for part, own in by_part.items()
    }
    yield
    smaller = {part: Greatest(F(part) - size, 0) for part, size in freed.items()}
    use.update(**smaller, removals=F("removals") + 1)


def ask_for_cleanup(studies: QuerySet[Study]) -> int:
    """A worker starts it within seconds. Returns the bytes that it should free."""
    new = [DiskUse(study=study) for study in studies.filter(disk_use=None)]
    DiskUse.objects.bulk_create(new, ignore_conflicts=True)
    asked = DiskUse.objects.filter(study__in=studies)
    asked.update(cleanup_asked=timezone.now())
    return sum(asked.values_list("reclaimable", flat=True))
