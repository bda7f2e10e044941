"""The answer to a request that raised, be it in a view or while looking up who is asking."""

import sys

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults

from sylvian.disk import is_disk_full
from sylvian_platform.outages import is_outage


def server_error(request: HttpRequest) -> HttpResponse:
    error = sys.exception()
    if error and is_disk_full(error):
        status, title = 507, "The server's disk is full"
        remedy = "Free some space there, then try again."
    elif is_outage(error):
        status, title = 503, "The database is not answering"
        remedy = "Try again in a minute. Uploads and analyses go on when it is back."
    else:
        return defaults.server_error(request)
    headers = {"Cache-Control": "no-store"} | ({"Retry-After": "10"} if status == 503 else {})
    if request.path_info.startswith("/api/"):
        return JsonResponse({"detail": f"{title}. {remedy}"}, status=status, headers=headers)
    context = {"title": title, "remedy": remedy, "may_reload": request.method == "GET"}
    page = render_to_string("outage.html", context)
    return HttpResponse(page, status=status, headers=headers)
