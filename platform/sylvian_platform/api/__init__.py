"""The REST API. docs/api.md is its manual."""

from functools import cache
from types import ModuleType
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import Http404, HttpRequest
from ninja import NinjaAPI, Router
from ninja.errors import HttpError, ValidationError

from sylvian import InputError, __version__
from sylvian_platform.api import (
    activity,
    analyses,
    attachments,
    batches,
    catalogue,
    comments,
    components,
    coregistration,
    downloads,
    exports,
    follow_ups,
    inventory,
    invitations,
    locked_recipes,
    operations,
    presets,
    productions,
    quality,
    recordings,
    review,
    shares,
    studies,
    subjects,
    tokens,
    trash,
)
from sylvian_platform.api.authentication import ANY_TOKEN, authenticate
from sylvian_platform.api.errors import error_response
from sylvian_platform.api.openapi import INTRODUCTION, PREFIX, Document

REFUSALS = (InputError, Http404, PermissionDenied, HttpError, ValidationError, RequestDataTooBig)
# The sections of the OpenAPI page, each with what it says and the modules of its routes.
GROUPS: dict[str, tuple[str, *tuple[ModuleType, ...]]] = {
    "Account": ("Who is calling, and their tokens.", tokens),
    "Studies": ("Studies and their members.", studies, invitations),
    "Uploads": ("Sending files in batches. Takes an analyst.", batches),
    "Recordings": (
        "Recordings, tables and attachments. Takes an analyst.",
        *(recordings, inventory, attachments),
    ),
    "Import review": ("Labels, reader options and failed files. Takes an analyst.", review),
    "Subjects": ("Subjects and sessions. Takes an analyst.", subjects),
    "Quality": ("Assessments and marks. Takes an analyst.", quality),
    "Coregistration": ("Placing and adjusting heads. Takes an analyst.", coregistration),
    "Trash": ("Deleting and restoring. Takes an analyst.", trash),
    "Exports": ("De-identified BIDS datasets. Takes an analyst.", exports),
    "Recipes": ("What can be run and read, and the lab's presets.", catalogue, presets),
    "Locked recipes": ("Recipes that a study commits to in advance.", locked_recipes),
    "Analyses": ("Running analyses, and the files that they write.", analyses, follow_ups),
    "Components": ("Reviewing ICA components. Takes an analyst.", components),
    "Productions": ("Landmarks, and rejecting productions. Takes an analyst.", productions),
    "Results": ("Figures, downloads and comparisons.", downloads),
    "Review": ("Comments, stars, notices and the activity log.", comments, activity),
    "Share links": ("Links to one result for people with no account.", shares),
    "Operations": ("The state of the server, disk use, quotas and caches.", operations),
}


def api_urls(*further: Router) -> tuple[list[Any], str, str]:
    """`further` are the routes that only the frontend can answer."""
    api = NinjaAPI(
        title="Sylvian",
        version=__version__,
        description=INTRODUCTION,
        servers=[{"url": PREFIX}],
        openapi_extra={"tags": [{"name": tag, "description": GROUPS[tag][0]} for tag in GROUPS]},
        urls_namespace="api",
        auth=authenticate,
        openapi_url=None,
        docs_url=None,
    )
    for tag, (_, *modules) in GROUPS.items():
        for module in modules:
            api.add_router("", module.router, tags=[tag])
    for router in further:
        api.add_router("", router, tags=["Results"])
    document = cache(lambda: Document(api, path_prefix=""))

    @api.get("/openapi.json", auth=ANY_TOKEN, include_in_schema=False)
    def openapi(request: HttpRequest) -> Document:
        return document()

    for refusal in REFUSALS:
        api.add_exception_handler(refusal, lambda request, error: error_response(error))
    patterns, application, namespace = api.urls
    for pattern in patterns:
        assert pattern.callback
        login_not_required(pattern.callback)  # `authenticate` guards them, and takes tokens too
    return patterns, application, namespace
