"""A study's activity log."""

from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from sylvian_platform import access
from sylvian_platform.models import Action
from sylvian_platform.services.activity import entries

PAGE_SIZE = 50


@require_safe
def log(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study(request.user, study_id)
    kind, person = request.GET.get("kind", ""), request.GET.get("person", "")
    kind = kind if kind in Action.values else ""
    present = set(
        entries(study, request.user).order_by().values_list("action", "user__email").distinct()
    )
    kinds = {kind, *(action for action, _ in present)}
    listed = entries(study, request.user, kind, person)
    context = {
        "study": study,
        "page": Paginator(listed, PAGE_SIZE).get_page(request.GET.get("page")),
        "kind": kind,
        "person": person,
        "kinds": [each for each in Action if each in kinds],
        "people": sorted(filter(None, {person, *(email for _, email in present)})),
        "query": urlencode({key: v for key, v in (("kind", kind), ("person", person)) if v}),
    }
    return render(request, "discussion/activity.html", context)
