"""Browsing the named server folders, and importing one in place."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from sylvian.errors import InputError
from sylvian_platform import access, server_folders
from sylvian_platform.api.authentication import caller
from sylvian_platform.services import uploads

ROWS_A_PAGE = 200


@require_http_methods(["GET", "HEAD", "POST"])
def browse(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    place = request.GET.get("folder", "")
    context: dict[str, Any] = {"study": study, "setting": server_folders.SETTING}
    try:
        server_folders.require_trust(caller(request))
        if request.method == "POST" and server_folders.named_folders():
            uploads.import_in_place(study, caller(request), place)
            return redirect("data", study.pk)
        listing = server_folders.listing(place)
    except PermissionDenied as refusal:
        context["refusal"] = str(refusal)
        return render(request, "server_folders/browse.html", context, status=403)
    except InputError as error:
        context["error"] = str(error)
        return render(request, "server_folders/browse.html", context, status=404)
    above = f"{place}/" if place else ""
    rows = [
        *({"name": name, "place": above + name} for name in listing.folders),
        *({"name": name, "size": size} for name, size in listing.files.items()),
    ]
    parts = place.split("/") if place else []
    context |= {
        "place": place,
        "trail": [(part, "/".join(parts[: n + 1])) for n, part in enumerate(parts)],
        "listing": listing,
        "page": Paginator(rows, ROWS_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "server_folders/browse.html", context)
