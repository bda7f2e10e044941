"""Naming and starring an analysis, wherever it is shown."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST

from sylvian.errors import InputError
from sylvian_frontend.pages import dialogs
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Role
from sylvian_platform.services.analyses import rename_analysis
from sylvian_platform.services.comments import set_star


@require_http_methods(["GET", "HEAD", "POST"])
def rename(request: HttpRequest, analysis_id: int) -> HttpResponse:
    analysis = access.get_analysis(request.user, analysis_id, Role.ANALYST)
    if request.method != "POST":
        context = {"title": f"Rename analysis #{analysis.pk}", "name": analysis.name}
        return render(request, "parts/name_dialog.html", context)
    back = reverse("analysis", args=[analysis_id])
    try:
        rename_analysis(analysis, request.POST.get("name", ""))
    except InputError as error:
        return dialogs.refused(request, error, back)
    return dialogs.accepted(request, back)


@require_POST
def star(request: HttpRequest, analysis_id: int) -> HttpResponse:
    analysis = access.get_analysis(request.user, analysis_id)
    starred = bool(request.POST.get("starred"))
    set_star(analysis, caller(request), starred)
    if not request.headers.get("HX-Request"):
        return redirect("analysis", analysis_id)
    return render(request, "discussion/star.html", {"analysis": analysis, "starred": starred})
