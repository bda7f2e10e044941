"""All that the holder of a share link can reach. The link alone decides, never a session."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.cache import patch_cache_control
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_GET, require_http_methods

from sylvian_platform import access
from sylvian_platform.api.errors import error_response
from sylvian_platform.errors import Busy, NoRoom
from sylvian_platform.models import ShareLink
from sylvian_platform.services import shares
from sylvian_platform.services.results import is_readable

View = Callable[..., HttpResponseBase]


def for_holders(view: View) -> View:
    """Gives the view its link, and keeps the answer out of caches, indexes and referrers."""

    @login_not_required
    @wraps(view)
    def guarded(request: HttpRequest, secret: str, **arguments: Any) -> HttpResponseBase:
        response: HttpResponseBase
        if link := _working_link(secret):
            response = view(request, link, secret, **arguments)
        else:
            response = render(request, "sharing/ended.html", status=404)
            response["X-Link-Ended"] = "1"  # for shared.js
        response["Referrer-Policy"] = "no-referrer"
        response["X-Robots-Tag"] = "noindex, nofollow"
        if "private" not in response.get("Cache-Control", ""):
            patch_cache_control(response, no_store=True)
        return response

    return guarded


def _working_link(secret: str) -> ShareLink | None:
    try:
        link = access.get_shared(secret)
    except Http404:
        return None
    return link if is_readable(link.analysis) else None


@require_GET
@for_holders
def result(request: HttpRequest, link: ShareLink, secret: str) -> HttpResponse:
    from sylvian_frontend.pages.sharing import files  # Dash and pandas would slow every start
    from sylvian_frontend.results import mount

    shares.note_visit(link)
    analysis, prefix = link.analysis, reverse("shared", args=[secret])
    # Only what is listed here reaches the template: a study's name can be a patient's.
    context = {
        "name": analysis.name,
        "simulated": analysis.simulated,
        "with_subjects": link.with_subjects,
        "expires": link.expires,
        "secret": secret,
        "files": files.copied_files(link),
        "dash": mount.embedded(request, analysis.result_folder, prefix, shares.audience_of(link)),
    }
    response = render(request, "sharing/result.html", context)
    response["Content-Security-Policy"] = mount.page_policy()
    return response


@csrf_exempt  # a callback changes nothing, and no cookie gives it any right
@require_http_methods(["GET", "POST"])
@for_holders
def dash(request: HttpRequest, link: ShareLink, secret: str, route: str) -> HttpResponse:
    from sylvian_frontend.results import mount

    return mount.forward(request, link.analysis.result_folder, route, shares.audience_of(link))


@require_GET
@for_holders
def download(request: HttpRequest, link: ShareLink, secret: str, path: str) -> HttpResponseBase:
    from sylvian_frontend.pages.sharing import files

    try:
        stream = files.open_file(link, path)
    except (Busy, NoRoom) as refusal:
        return error_response(refusal)
    shares.note_download(link, path)
    return FileResponse(
        stream,
        as_attachment=True,
        filename=path.rpartition("/")[2],
        headers={"Content-Security-Policy": "sandbox; default-src 'none'"},
    )
