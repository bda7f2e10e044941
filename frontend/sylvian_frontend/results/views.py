"""The result page, and the gate that every one of Dash's requests goes through."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_GET, require_http_methods

from sylvian_frontend.pages.discussion.comments import thread_context
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Role
from sylvian_platform.services.analyses import result_files
from sylvian_platform.services.notices import mark_read
from sylvian_platform.services.results import is_readable


@require_GET
@ensure_csrf_cookie
def result(request: HttpRequest, analysis_id: int) -> HttpResponse:
    analysis = access.get_analysis(request.user, analysis_id)
    if not is_readable(analysis):
        return redirect("analysis", analysis.pk)
    from sylvian_frontend.results import mount  # Dash and pandas would slow every start

    prefix = reverse("result", args=[analysis.pk])
    context = {
        "study": analysis.study,
        "analysis": analysis,
        "can_run": access.has_role(request.user, analysis.study, Role.ANALYST),
        "starred": analysis.stars.filter(user=caller(request)).exists(),
        "files": result_files(analysis),
        "dash": mount.embedded(request, analysis.result_folder, prefix),
    }
    mark_read(analysis.notices.filter(user=caller(request)))
    response = render(request, "results/result.html", context | thread_context(request, analysis))
    response["Content-Security-Policy"] = mount.page_policy()
    return response


@require_http_methods(["GET", "POST"])
def dash(request: HttpRequest, analysis_id: int, route: str) -> HttpResponse:
    analysis = access.get_analysis(request.user, analysis_id)
    if not is_readable(analysis):
        raise Http404
    from sylvian_frontend.results import mount

    return mount.forward(request, analysis.result_folder, route)
