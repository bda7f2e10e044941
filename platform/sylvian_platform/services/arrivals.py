"""When a study's data came and went. The records of uploads outlast the data itself."""

import re
from collections.abc import Sequence
from datetime import datetime

from django.db.models import Min, Q

from sylvian.io.twins import SIGNAL_ROLES
from sylvian_platform.models import Action, Recording, RecordingFile, Study, Upload
from sylvian_platform.services.usage import versions_of


def files_received(study: Study) -> int:
    """All that were ever sent, or are on their way, whatever has become of them."""
    uploads = Upload.objects.filter(batch__study=study).count()
    return max(uploads, RecordingFile.objects.filter(recording__study=study).count())


def first_upload(study: Study, recordings: Sequence[Recording]) -> datetime | None:
    """When the first of these began to arrive, in this or an earlier version, or as a copy."""
    versions = [pk for own in versions_of(study, recordings).values() for pk in own]
    # An old sidecar with the same few lines says nothing of when the signals came.
    main = RecordingFile.objects.filter(recording__in=versions, role__in=SIGNAL_ROLES)
    copies = RecordingFile.objects.filter(recording__study=study, sha256__in=main.values("sha256"))
    alike = study.recordings.filter(Q(pk__in=versions) | Q(pk__in=copies.values("recording")))
    uploads = Upload.objects.filter(batch__study=study)
    own = uploads.filter(recording__in=alike)
    sent = own.filter(path__in=main.values("path")).exclude(block_digests="")
    same = Q(pk__in=own) | Q(block_digests__in=sent.values("block_digests"))
    times = (
        alike.aggregate(first=Min("created"))["first"],
        uploads.filter(same).aggregate(first=Min("batch__created"))["first"],
    )
    return min(filter(None, times), default=None)


def files_deleted_since(study: Study, time: datetime) -> int:
    """Those in the trash with no copy in use, and all that went for good."""
    kept = RecordingFile.objects.filter(recording__study=study, recording__removed=None)
    signals = RecordingFile.objects.filter(recording__study=study, role__in=SIGNAL_ROLES)
    lost = signals.exclude(sha256__in=kept.values("sha256"))
    trashed = Recording.objects.filter(study=study).trashed().filter(removed__gt=time)
    lines = study.activities.filter(action=Action.DELETION, created__gt=time)
    texts = " ".join(lines.values_list("text", flat=True))
    purged = sum(int(count.replace(",", "")) for count in re.findall(r"([\d,]+) file", texts))
    return trashed.filter(pk__in=lost.values("recording")).count() + purged
