"""Trying reader options on a recording, or on a file that failed to import."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from sylvian.errors import InputError
from sylvian.io.formats import get_format, reader_options
from sylvian_platform.broker import Lane, wake
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Preview, Recording, State, Study, Upload, Verdict
from sylvian_platform.services.locks import lock
from sylvian_platform.services.readings import stored_options

KEPT_FOR = timedelta(days=1)
KEPT_OF_A_FILE = 10


@transaction.atomic
def preview_recording(recording: Recording, options: Mapping[str, Any]) -> Preview:
    """With these options in place of its own."""
    entry = get_format(recording.format)
    if not entry.reader and not entry.options.model_fields:
        raise InputError(f"{recording.name} has no signals or reader options to preview.")
    return _queue(recording.study, stored_options(recording.format, options), recording=recording)


@transaction.atomic
def preview_upload(upload: Upload, options: Mapping[str, Any]) -> Preview:
    """With these options over those it failed with, as `uploads.import_again` would read it."""
    if not can_be_tried(upload):
        raise Conflict(f"Sylvian does not hold {upload.path} as a file that failed to be read.")
    return _queue(upload.batch.study, trial_options(upload, options), upload=upload)


def preview_answers(upload: Upload) -> None:
    """Preview each answer to the file's question that has no preview, or only a failed one."""
    for value, preview in answer_previews(upload).items():
        if preview is None or not (preview.active or preview.state == State.DONE):
            assert upload.question
            preview_upload(upload, {upload.question["option"]: value})


def answer_previews(upload: Upload) -> dict[str, Preview | None]:
    """The latest preview of each answer to the file's question."""
    if not upload.question:
        return {}
    latest_first = list(upload.previews.reverse())
    previews = {}
    for value in upload.question["choices"]:
        options = trial_options(upload, {upload.question["option"]: value})
        previews[value] = next((each for each in latest_first if each.options == options), None)
    return previews


def can_be_tried(upload: Upload) -> bool:
    return upload.held and upload.verdict == Verdict.FAILED and bool(upload.format)


def trial_options(upload: Upload, options: Mapping[str, Any]) -> dict[str, Any]:
    known = reader_options(upload.format).model_fields
    given = upload.batch.options | upload.options
    had = {key: value for key, value in given.items() if key in known}
    return stored_options(upload.format, had | dict(options))


def discard_old_previews() -> None:
    old = Preview.objects.filter(created__lt=timezone.now() - KEPT_FOR)
    if old.exists():  # deleting nothing would still take the write lock
        old.delete()


def _queue(study: Study, options: dict[str, Any], **file: Recording | Upload) -> Preview:
    lock(study)
    earlier = study.previews.filter(**file).reverse().values_list("pk", flat=True)
    study.previews.filter(pk__in=list(earlier[KEPT_OF_A_FILE - 1 :])).delete()
    wake(Lane.IMPORTS)
    return study.previews.create(options=options, state=State.QUEUED, **file)
