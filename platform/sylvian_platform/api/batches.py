"""Routes for batches of uploads. The bytes themselves go through `tus`."""

from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import wraps
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.db.models import Count, F, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from ninja import Query, Router
from ninja.decorators import decorate_view

from sylvian.errors import InputError
from sylvian_platform import access, server_folders
from sylvian_platform.api.answers import MAY_LACK_ROOM, NO_CONTENT, shaped
from sylvian_platform.api.answers.batches import BatchFile, BatchInBrief, BatchInFull
from sylvian_platform.api.authentication import UPLOADING, caller
from sylvian_platform.api.bodies import Body
from sylvian_platform.api.errors import error_response
from sylvian_platform.api.paging import Page
from sylvian_platform.models import Batch, Role, Upload, Verdict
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


@router.get("/studies/{int:study_id}/batches", response=shaped(list[BatchInBrief]))
def list_batches(
    request: HttpRequest, response: HttpResponse, study_id: int, page: Query[Page]
) -> list[dict[str, Any]]:
    """List a study's uploads, newest first."""
    batches = access.get_study_data(request.user, study_id).batches.select_related("created_by")
    counted = batches.annotate(
        n_files=Count("uploads"),
        size=Sum("uploads__size", default=0),
        received=Sum("uploads__received", default=0),
    )
    fields = ("created", "finished", "server_folder", "n_files", "size", "received")
    return [
        _batch(batch, files=False)
        | {name: getattr(batch, name) for name in fields}
        | {"created_by": batch.created_by and batch.created_by.email}
        for batch in page.of(counted.order_by("-id"), request, response)
    ]


@router.post(
    "/studies/{int:study_id}/batches",
    auth=UPLOADING,
    response=shaped(BatchInFull),
    openapi_extra=MAY_LACK_ROOM,
)
@decorate_view(_explaining_long_lists)
def open_batch(request: HttpRequest, study_id: int, body: NewBatch) -> dict[str, Any]:
    """Announce the files of an upload.

    If you have an unfinished batch with the same paths and sizes, that is the answer.
    """
    study = access.get_study(request.user, study_id, Role.ANALYST)
    files = [(file.path, file.size) for file in body.files]
    return _batch(uploads.open_batch(study, caller(request), files))


@router.get("/batches/{int:batch_id}", auth=UPLOADING, response=shaped(BatchInFull))
def get_batch(request: HttpRequest, batch_id: int, files: bool = True) -> dict[str, Any]:
    """Get a batch, with what became of each file. `files=false` suits polling."""
    return _batch(access.get_batch(request.user, batch_id), files=files)


@router.get("/batches/{int:batch_id}/files", auth=UPLOADING, response=shaped(list[BatchFile]))
def list_batch_files(
    request: HttpRequest,
    response: HttpResponse,
    batch_id: int,
    page: Query[Page],
    verdict: Verdict | None = None,
) -> list[dict[str, Any]]:
    """List a batch's files, or those with one verdict."""
    files = access.get_batch(request.user, batch_id).uploads.all()
    chosen = files.filter(verdict=verdict) if verdict else files
    return _files(page.of(_rows(chosen), request, response))


@router.post("/batches/{int:batch_id}/finish", auth=UPLOADING, response=shaped(BatchInFull))
def finish_batch(request: HttpRequest, batch_id: int, body: Finish) -> dict[str, Any]:
    """Check a batch's files against their checksums, and queue the import.

    If any is incomplete or differs, the answer is 409 with `resend`.
    """
    batch = access.get_batch(request.user, batch_id)
    uploads.finish_batch(batch, body.checksums, body.options)
    return _batch(batch)


@router.delete("/batches/{int:batch_id}", response=NO_CONTENT)
def discard_batch(request: HttpRequest, batch_id: int) -> HttpResponse:
    """Discard a batch that is not finished."""
    uploads.discard_batch(access.get_batch(request.user, batch_id))
    return HttpResponse(status=204)


@router.get("/studies/{int:study_id}/server-folders", response=shaped(server_folders.Listing))
def list_server_folder(request: HttpRequest, study_id: int, folder: str = "") -> dict[str, Any]:
    """List a folder on the server, such as `meg/2024`. With no `folder`, the named ones."""
    access.get_study_data(request.user, study_id)
    server_folders.require_trust(caller(request))
    return asdict(server_folders.listing(folder))


@router.post("/studies/{int:study_id}/server-folders", response=shaped(BatchInFull))
def import_in_place(request: HttpRequest, study_id: int, body: InPlace) -> dict[str, Any]:
    """Import a folder on the server where it lies.

    The batch's files appear once a worker has listed them.
    """
    study = access.get_study_data(request.user, study_id)
    return _batch(uploads.import_in_place(study, caller(request), body.folder, body.options))


def _batch(batch: Batch, *, files: bool = True) -> dict[str, Any]:
    state = {"id": batch.pk, "state": batch.state, "progress": batch.progress, "error": batch.error}
    if not files:
        return state
    return state | {"files": _files(_rows(batch.uploads.all()))}


def _rows(files: QuerySet[Upload]) -> QuerySet[Upload, Any]:
    fields = ("id", "path", "size", "received", "verdict", "message", "recording", "question")
    return files.values(*fields, zip=F("archive__path"))


def _files(rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    address = reverse("upload-file", args=[0]).removesuffix("0")
    return [row | {"url": f"{address}{row['id']}"} for row in rows]
