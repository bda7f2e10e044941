"""The REST API. docs/api.md is its manual."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import Http404
from ninja import NinjaAPI, Router
from ninja.errors import HttpError, ValidationError

from sylvian import InputError, __version__
from sylvian_platform.api import (
    activity,
    analyses,
    batches,
    comments,
    downloads,
    exports,
    inventory,
    invitations,
    presets,
    quality,
    recordings,
    review,
    shares,
    studies,
    subjects,
    tokens,
    trash,
)
from sylvian_platform.api.authentication import authenticate
from sylvian_platform.api.errors import error_response

REFUSALS = (InputError, Http404, PermissionDenied, HttpError, ValidationError)


def api_urls(*further: Router) -> tuple[list[Any], str, str]:
    """`further` are the routes that only the frontend can answer."""
    api = NinjaAPI(
        title="Sylvian",
        version=__version__,
        urls_namespace="api",
        auth=authenticate,
        openapi_url=None,
        docs_url=None,
    )
    data = (subjects, inventory, trash, recordings, batches, review, quality, exports)
    results = (analyses, downloads, comments, shares, presets)
    modules = (tokens, studies, invitations, activity, *data, *results)
    for router in (*(module.router for module in modules), *further):
        api.add_router("", router)
    for refusal in REFUSALS:
        api.add_exception_handler(refusal, lambda request, error: error_response(error))
    patterns, application, namespace = api.urls
    for pattern in patterns:
        assert pattern.callback
        login_not_required(pattern.callback)  # `authenticate` guards them, and takes tokens too
    return patterns, application, namespace
