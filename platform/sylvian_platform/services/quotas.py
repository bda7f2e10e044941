"""What a study may still store. These read the records, and never the disk."""

import os
from collections import Counter
from dataclasses import dataclass
from datetime import datetime

from django.db.models import F, Q, QuerySet, Sum

from sylvian_platform.errors import NoRoom
from sylvian_platform.gigabytes import in_bytes
from sylvian_platform.models import (
    Analysis,
    Batch,
    DiskUse,
    Export,
    State,
    Step,
    Study,
    Upload,
    Verdict,
)
from sylvian_platform.models.disk import PARTS
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.file_sizes import in_words

SETTING = "SYLVIAN_STUDY_QUOTA_GB"
UNENDED = (State.WAITING, *IN_HAND)


@dataclass(frozen=True)
class Storage:
    """A study's use of the disk, in bytes."""

    study: int
    parts: dict[str, int]
    reserved: int  # for what is under way, or has ended since the parts were measured
    used: int  # the parts and the reserved together
    quota: int | None
    has_own_quota: bool
    reclaimable: int
    measured: datetime | None
    cleaning: bool
    cleaned: datetime | None
    freed: int

    @property
    def left(self) -> int | None:
        return None if self.quota is None else max(self.quota - self.used, 0)


def default_quota() -> int | None:
    return in_bytes(os.environ.get(SETTING, ""), SETTING)


def set_quota(study: Study, gigabytes: str | float | None) -> None:
    """Nothing brings back the default. One below the present use deletes nothing."""
    study.quota = in_bytes("" if gigabytes is None else str(gigabytes), "A quota")
    study.save(update_fields=["quota"])


def storage_of(study: Study) -> Storage:
    return storages(Study.objects.filter(pk=study.pk))[0]


def storages(studies: QuerySet[Study]) -> list[Storage]:
    # Read first: a measurement that lands in between then counts a file twice, and not never.
    reserved, default = _reserved(studies), default_quota()
    found = []
    for study in studies.select_related("disk_use"):
        use = getattr(study, "disk_use", None) or DiskUse()
        parts = {part: getattr(use, part) for part in PARTS}
        storage = Storage(
            study=study.pk,
            parts=parts,
            reserved=reserved[study.pk],
            used=sum(parts.values()) + reserved[study.pk],
            quota=default if study.quota is None else study.quota,
            has_own_quota=study.quota is not None,
            reclaimable=use.reclaimable,
            measured=use.measured,
            cleaning=use.cleanup_asked is not None,
            cleaned=use.cleaned,
            freed=use.freed,
        )
        found.append(storage)
    return found


def quota_left(study: Study) -> int | None:
    """None if there is no limit."""
    return storage_of(study).left


def check_quota(study: Study, needed: int, what: str) -> None:
    """Hold the study's lock until the job is saved, so that two cannot take the same room."""
    storage = storage_of(study)
    if storage.quota is not None and storage.used + needed > storage.quota:
        asked = f"needs {in_words(needed)}" if needed else "needs room"
        raise NoRoom(
            f"{what} {asked}, but the study has {in_words(storage.left or 0)} left of its quota "
            f"of {in_words(storage.quota)}. Free some space on its Storage page, or ask an "
            f"administrator to raise the quota of study {study.pk}."
        )


def _reserved(studies: QuerySet[Study]) -> Counter[int]:
    unmeasured = Q(finished__gte=F("study__disk_use__measured")) | Q(study__disk_use__measured=None)
    batches = Batch.objects.filter(Q(state__in=UNENDED) | unmeasured, study__in=studies)
    measured = "batch__study__disk_use__measured"
    stored_since = Q(recording__created__gte=F(measured)) | Q(**{measured: None})
    imported = Q(verdict=Verdict.IMPORTED, recording__isnull=False)
    uploads = Upload.objects.filter(
        Q(verdict="") | Q(held=True) | (imported & stored_since),
        batch__in=batches,
        origin="",
    )
    exports = Export.objects.filter(
        Q(state__in=IN_HAND) | (Q(state=State.DONE) & unmeasured), study__in=studies
    )
    analyses = Analysis.objects.filter(Q(state__in=IN_HAND) | unmeasured, study__in=studies)
    computed_since = Q(state=State.DONE, finished__gte=F("analysis__study__disk_use__measured"))
    steps = Step.objects.filter(Q(state__in=UNENDED) | computed_since, analysis__in=analyses)
    reserved: Counter[int] = Counter()
    for sizes in (
        uploads.values_list("batch__study").annotate(Sum("size")),
        exports.values_list("study").annotate(Sum("size")),
        steps.values_list("analysis__study").annotate(Sum("disk")),
    ):
        reserved.update({study: int(size) for study, size in sizes.order_by()})
    return reserved
