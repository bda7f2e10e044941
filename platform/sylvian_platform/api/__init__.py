"""The REST API. docs/api.md is its manual."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import Http404
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError

from sylvian import InputError, __version__
from sylvian_platform.api import (
    analyses,
    batches,
    exports,
    inventory,
    quality,
    recordings,
    review,
    studies,
    subjects,
    trash,
)
from sylvian_platform.api.authentication import authenticate
from sylvian_platform.api.errors import error_response

REFUSALS = (InputError, Http404, PermissionDenied, HttpError, ValidationError)


def api_urls() -> tuple[list[Any], str, str]:
    api = NinjaAPI(
        title="Sylvian",
        version=__version__,
        urls_namespace="api",
        auth=authenticate,
        openapi_url=None,
        docs_url=None,
    )
    data = (subjects, inventory, trash, recordings, batches, review, quality, exports)
    for module in (studies, *data, analyses):
        api.add_router("", module.router)
    for refusal in REFUSALS:
        api.add_exception_handler(refusal, lambda request, error: error_response(error))
    patterns, application, namespace = api.urls
    for pattern in patterns:
        assert pattern.callback
        login_not_required(pattern.callback)  # `authenticate` guards them, and takes tokens too
    return patterns, application, namespace
