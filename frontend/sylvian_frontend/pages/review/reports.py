"""What became of each file of an upload."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum

from sylvian.engine.plan import natural_order
from sylvian.io.formats import reader_options
from sylvian_platform.models import Batch, Recording, Upload, Verdict
from sylvian_platform.services.previews import can_be_tried

FAILURES_SHOWN = 5  # in the brief report
GROUPS_SHOWN = 50  # of each verdict; the list of all files has the rest
FILES_SHOWN = 50  # of a group
UNCONFIRMED = Q(labels_proposed=True) | Q(subject_guessed=True)


def report_of(batch: Batch, *, brief: bool = False) -> dict[str, Any]:
    """Counts, and the files that made no recording. A brief one has only the first failures."""
    counts = dict(batch.uploads.order_by().values_list("verdict").annotate(Count("pk")))
    uploads = batch.uploads.defer("block_digests")
    failed = list(uploads.filter(verdict=Verdict.FAILED)) if Verdict.FAILED in counts else []
    asked = [upload for upload in failed if upload.question and upload.held]
    imported = Verdict.IMPORTED in counts
    report = {
        "batch": batch,
        "n_files": sum(counts.values()),
        "counts": counts,
        "n_unconfirmed": recordings_of(batch).filter(UNCONFIRMED).count() if imported else 0,
        "n_asked": len(asked),
        "first_asked": asked[0] if asked else None,
    }
    questions = {upload.message for upload in asked}  # which their companions have too
    broken = [upload for upload in failed if upload.message not in questions]
    if brief:
        return report | {"failed": _grouped(broken, brief=True)}
    placeless = Q(recording=None) | Q(recording__removed__isnull=False)
    with_recordings = uploads.select_related("recording").defer("recording__contents_json")
    return report | {
        **uploads.filter(held=True).aggregate(n_held=Count("pk"), held_size=Sum("size")),
        "n_broken": len(broken),
        "failed": _grouped(failed),
        "duplicates": _grouped(with_recordings.filter(verdict=Verdict.DUPLICATE)),
        "unused": _grouped(uploads.filter(verdict=Verdict.UNUSED)),
        "others": _grouped(with_recordings.filter(placeless, verdict=Verdict.IMPORTED)),
        "waiting": _grouped(uploads.filter(verdict="")),
    }


def recordings_of(batch: Batch) -> QuerySet[Recording]:
    """What the upload brought that the study still holds."""
    imported = batch.uploads.filter(verdict=Verdict.IMPORTED).values("recording")
    return Recording.objects.filter(pk__in=imported, removed=None)


def _grouped(uploads: Iterable[Upload], *, brief: bool = False) -> dict[str, Any]:
    """The files of one recording, or with one cause, fold under the first. Questions lead."""
    limit = FAILURES_SHOWN if brief else GROUPS_SHOWN
    alike = defaultdict(list)
    for upload in sorted(
        uploads, key=lambda upload: (not upload.format, natural_order(upload.path))
    ):
        alike[upload.recording_id or upload.message].append(upload)
    groups: list[list[Upload]] = []
    for files in alike.values():
        # Each main file that failed has a row, for its own options. Its companions are nearest.
        led = {file.path: [file] for file in files if file.format} or {files[0].path: [files[0]]}
        nearest = {_stem(path): own for path, own in led.items()}
        nearest |= {path.rpartition("/")[0] + "/": own for path, own in led.items()}
        for file in (each for each in files if each.path not in led):
            folder = nearest.get(file.path.rpartition("/")[0] + "/", led[files[0].path])
            nearest.get(_stem(file.path), folder).append(file)
        groups += led.values()
    groups.sort(key=lambda files: not (files[0].question and files[0].held))
    return {
        "groups": [
            {
                "first": first,
                "rest": rest[:FILES_SHOWN],
                "n_rest": len(rest),
                "can_be_tried": can_be_tried(first),
                "has_options": bool(first.format and reader_options(first.format).model_fields),
            }
            for first, *rest in groups[:limit]
        ],
        "n_files": sum(map(len, groups)),
        "n_more": sum(map(len, groups[limit:])),
    }


def _stem(path: str) -> str:
    return path.rpartition(".")[0]
