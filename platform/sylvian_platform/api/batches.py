"""Routes for batches of uploads. The bytes themselves go through `tus`."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from ninja import Router

from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.models import Batch, Role
from sylvian_platform.services import uploads

router = Router()


class AnnouncedFile(Body):
    path: str
    size: int


class NewBatch(Body):
    files: list[AnnouncedFile]


class Finish(Body):
    checksums: dict[str, str]
    options: dict[str, Any] = {}


@router.post("/studies/{int:study_id}/batches")
def open_batch(request: HttpRequest, study_id: int, body: NewBatch) -> dict[str, Any]:
    study = access.get_study(request.user, study_id, Role.ANALYST)
    files = [(file.path, file.size) for file in body.files]
    return _batch(uploads.open_batch(study, caller(request), files))


@router.get("/batches/{int:batch_id}")
def get_batch(request: HttpRequest, batch_id: int) -> dict[str, Any]:
    return _batch(access.get_batch(request.user, batch_id))


@router.post("/batches/{int:batch_id}/finish")
def finish_batch(request: HttpRequest, batch_id: int, body: Finish) -> dict[str, Any]:
    batch = access.get_batch(request.user, batch_id)
    uploads.finish_batch(batch, body.checksums, body.options)
    return _batch(batch)


@router.delete("/batches/{int:batch_id}")
def discard_batch(request: HttpRequest, batch_id: int) -> HttpResponse:
    uploads.discard_batch(access.get_batch(request.user, batch_id))
    return HttpResponse(status=204)


def _batch(batch: Batch) -> dict[str, Any]:
    files = [
        {
            "path": upload.path,
            "size": upload.size,
            "received": upload.received,
            "url": reverse("upload-file", args=[upload.pk]),
            "verdict": upload.verdict,
            "message": upload.message,
            "recording": upload.recording_id,
        }
        for upload in batch.uploads.defer("block_digests")
    ]
    return {
        "id": batch.pk,
        "state": batch.state,
        "progress": batch.progress,
        "error": batch.error,
        "files": files,
    }
