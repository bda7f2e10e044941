"""Routes for batches of uploads. The bytes themselves go through `tus`."""

from collections.abc import Callable
from dataclasses import asdict
from functools import wraps
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from ninja import Router
from ninja.decorators import decorate_view

from sylvian.errors import InputError
from sylvian_platform import access, server_folders
from sylvian_platform.api.authentication import caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.errors import error_response
from sylvian_platform.models import Batch, Role
from sylvian_platform.services import uploads
from sylvian_platform.services.upload_checks import TOO_MANY

router = Router()


class AnnouncedFile(Body):
    path: str
    size: int


class NewBatch(Body):
    files: list[AnnouncedFile]


class Finish(Body):
    checksums: dict[str, str]
    options: dict[str, Any] = {}


class InPlace(Body):
    folder: str
    options: dict[str, Any] = {}


def _explaining_long_lists(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Django refuses a long body before the files in it can be counted."""

    @wraps(view)
    def answer(request: HttpRequest, **route: int) -> HttpResponse:
        try:
            request.body  # noqa: B018 (reading it is the check)
        except RequestDataTooBig:
            return error_response(InputError(TOO_MANY))
        return view(request, **route)

    return answer


@router.post("/studies/{int:study_id}/batches")
@decorate_view(_explaining_long_lists)
def open_batch(request: HttpRequest, study_id: int, body: NewBatch) -> dict[str, Any]:
    study = access.get_study(request.user, study_id, Role.ANALYST)
    files = [(file.path, file.size) for file in body.files]
    return _batch(uploads.open_batch(study, caller(request), files))


@router.get("/batches/{int:batch_id}")
def get_batch(request: HttpRequest, batch_id: int, files: bool = True) -> dict[str, Any]:
    return _batch(access.get_batch(request.user, batch_id), files=files)


@router.post("/batches/{int:batch_id}/finish")
def finish_batch(request: HttpRequest, batch_id: int, body: Finish) -> dict[str, Any]:
    batch = access.get_batch(request.user, batch_id)
    uploads.finish_batch(batch, body.checksums, body.options)
    return _batch(batch)


@router.delete("/batches/{int:batch_id}")
def discard_batch(request: HttpRequest, batch_id: int) -> HttpResponse:
    uploads.discard_batch(access.get_batch(request.user, batch_id))
    return HttpResponse(status=204)


@router.get("/studies/{int:study_id}/server-folders")
def list_server_folder(request: HttpRequest, study_id: int, folder: str = "") -> dict[str, Any]:
    access.get_study_data(request.user, study_id)
    return asdict(server_folders.listing(folder))


@router.post("/studies/{int:study_id}/server-folders")
def import_in_place(request: HttpRequest, study_id: int, body: InPlace) -> dict[str, Any]:
    study = access.get_study_data(request.user, study_id)
    return _batch(uploads.import_in_place(study, caller(request), body.folder, body.options))


def _batch(batch: Batch, *, files: bool = True) -> dict[str, Any]:
    state = {"id": batch.pk, "state": batch.state, "progress": batch.progress, "error": batch.error}
    if not files:
        return state
    address = reverse("upload-file", args=[0]).removesuffix("0")
    fields = ("id", "path", "size", "received", "verdict", "message", "recording", "question")
    listed = [dict(row) for row in batch.uploads.values(*fields, zip=F("archive__path"))]
    return state | {"files": [row | {"url": f"{address}{row['id']}"} for row in listed]}
