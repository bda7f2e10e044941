"""The core tus protocol (https://tus.io/protocols/resumable-upload), for files of a batch."""

import re
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods
from ninja.errors import HttpError

from sylvian.errors import InputError
from sylvian_platform import access
from sylvian_platform.api.authentication import UPLOADING
from sylvian_platform.api.errors import error_response
from sylvian_platform.checksums import PIECE
from sylvian_platform.services import uploads

VERSION = "1.0.0"
CONTENT_TYPE = "application/offset+octet-stream"

_NUMBER = {"type": "integer", "minimum": 0}
_PARAMETERS = [
    {"in": "path", "name": "upload_id", "required": True, "schema": {"type": "integer"}},
    {"in": "header", "name": "Tus-Resumable", "required": True, "schema": {"enum": [VERSION]}},
]
_ARRIVED = {
    "description": "How much has arrived",
    "headers": {"Upload-Offset": {"schema": _NUMBER}, "Upload-Length": {"schema": _NUMBER}},
}
OPENAPI: dict[str, dict[str, Any]] = {
    "head": {
        "operationId": "get_upload_offset",
        "summary": "Tell how much of a file has arrived",
        "tags": ["Uploads"],
        "parameters": _PARAMETERS,
        "responses": {200: _ARRIVED},
    },
    "patch": {
        "operationId": "append_to_upload",
        "summary": "Send the next bytes of a file",
        "description": f"By the core tus protocol, {VERSION}. At most 256 MiB a request.",
        "tags": ["Uploads"],
        "parameters": [
            *_PARAMETERS,
            {"in": "header", "name": "Upload-Offset", "required": True, "schema": _NUMBER},
        ],
        "requestBody": {
            "required": True,
            "content": {CONTENT_TYPE: {"schema": {"type": "string", "format": "binary"}}},
        },
        "responses": {204: _ARRIVED},
    },
}


@login_not_required  # `UPLOADING` asks for a token, or for a session and its CSRF token
@csrf_exempt
@require_http_methods(["HEAD", "PATCH", "OPTIONS"])
def upload(request: HttpRequest, upload_id: int) -> HttpResponse:
    try:
        response = _answer(request, upload_id)
    except (InputError, Http404, PermissionDenied, HttpError) as error:
        response = error_response(error)
    response["Tus-Resumable"] = response["Tus-Version"] = VERSION
    response["Cache-Control"] = "no-store"
    return response


def _answer(request: HttpRequest, upload_id: int) -> HttpResponse:
    target = access.get_upload(UPLOADING(request), upload_id)
    if request.method != "OPTIONS" and request.headers.get("Tus-Resumable") != VERSION:
        raise HttpError(412, f"Send the header 'Tus-Resumable: {VERSION}'.")
    if request.method == "PATCH":
        if request.content_type != CONTENT_TYPE:
            raise HttpError(415, f"Send the bytes as {CONTENT_TYPE}.")
        offset, length = _number(request, "Upload-Offset"), _number(request, "Content-Length")
        uploads.append(target, offset, length, iter(lambda: request.read(PIECE), b""))
    return HttpResponse(
        status=200 if request.method == "HEAD" else 204,
        headers={"Upload-Offset": target.received, "Upload-Length": target.size},
    )


def _number(request: HttpRequest, header: str) -> int:
    value = request.headers.get(header, "")
    if not re.fullmatch("[0-9]{1,18}", value):
        raise InputError(f"The header {header} must be a number of bytes.")
    return int(value)
