"""Refusals as JSON."""

from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import Http404, JsonResponse
from ninja.errors import HttpError, ValidationError

from sylvian.errors import InputError, Problem, RecipeError
from sylvian_platform.errors import Busy, Conflict, Incomplete, NoRoom

_STATUS = ((Http404, 404), (PermissionDenied, 403), (Conflict, 409), (Busy, 429), (NoRoom, 507))
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "10"}}


def error_response(error: Any) -> JsonResponse:
    if isinstance(error, ValidationError):
        error = RecipeError(*map(_problem, error.errors[:20]))
    if isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        error = InputError(f"The body is past the limit of {limit} MiB.")
    status = next((code for kind, code in _STATUS if isinstance(error, kind)), 400)
    # One text for all, so that what is hidden cannot be told from what is absent.
    body: dict[str, Any] = {"detail": "Not found." if status == 404 else str(error)}
    if isinstance(error, HttpError):
        status = error.status_code
    if isinstance(error, RecipeError):
        body["problems"] = [asdict(problem) for problem in error.problems]
    if isinstance(error, Incomplete):
        body["resend"] = error.paths
    return JsonResponse(body, status=status, headers=_HEADERS.get(status))


def _problem(fault: dict[str, Any]) -> Problem:
    place = fault["loc"][2:] if fault["loc"][0] == "body" else fault["loc"][1:]
    return Problem(".".join(map(str, place)) or "body", f"{fault['msg']}.")
