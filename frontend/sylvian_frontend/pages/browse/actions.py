"""Acting on a selection: exclusion and its undoing, and the way to labels and the trash."""

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST

from sylvian.errors import InputError
from sylvian_frontend.pages.browse.selecting import address_for, report, selection_in, way_back
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_platform import access
from sylvian_platform.services import exclusions

_ASKS_FIRST = {"exclude": "data-exclude", "delete": "data-delete", "purge": "data-purge"}


@require_POST
def act(request: HttpRequest, study_id: int) -> HttpResponse:
    """Lead from a list's form to the page of the button that was pressed."""
    study = access.get_study_data(request.user, study_id)
    selection, back = selection_in(request), way_back(request, study)
    action = request.POST.get("action", "")
    with reporting_refusal(request):
        selection.require_any()
        if action == "labels":
            query = {"ids": list(selection.recordings)}
            return redirect(reverse("data-labels", args=[study_id], query=query))
        if action not in _ASKS_FIRST:
            raise BadRequest
        return redirect(address_for(_ASKS_FIRST[action], study, selection, back))
    return redirect(back)


@require_http_methods(["GET", "HEAD", "POST"])
def exclude(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    selection, back = selection_in(request), way_back(request, study)
    with reporting_refusal(request):
        recordings, subjects = exclusions.excludable(study, selection)
        reasons = {each.exclusion for each in recordings} | {each.exclusion for each in subjects}
        reason, error = reasons.pop() if len(reasons) == 1 else "", ""
        if request.method == "POST":
            reason = request.POST.get("reason", "")
            try:
                exclusions.exclude(study, selection, reason)
                report(request, "Excluded from new analyses. Earlier results are unchanged.")
                return redirect(back)
            except InputError as refusal:
                error = str(refusal)
        context = {"study": study, "selection": selection, "back": back, "error": error}
        context |= {"recordings": recordings, "subjects": subjects, "reason": reason}
        return render(request, "browse/exclude.html", context | {"limit": exclusions.MAX_REASON})
    return redirect(back)


@require_POST
def include(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    with reporting_refusal(request):
        report(
            request, "The exclusion is lifted.", exclusions.include(study, selection_in(request))
        )
    return redirect(way_back(request, study))
