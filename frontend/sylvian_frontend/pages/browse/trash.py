"""The trash, and the pages that ask before anything goes into it or goes for good."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from sylvian_frontend.pages.browse.selecting import report, selection_in, way_back
from sylvian_frontend.pages.refusals import reporting_refusal
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Role
from sylvian_platform.services import purging, restoring
from sylvian_platform.services import trash as service
from sylvian_platform.services.trash_list import items_at, places_in_trash, size_of_trash
from sylvian_platform.services.usage import all_of

PER_PAGE = 100


@require_safe
def trash(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    page = Paginator(places_in_trash(study), PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "study": study,
        "page": page,
        "items": service.with_analyses(study, items_at(study, list(page))),
        "size": size_of_trash(study),
    }
    return render(request, "browse/trash.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def delete(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    selection, back = selection_in(request), way_back(request, study)
    with reporting_refusal(request):
        if request.method != "POST":
            deletion = vars(service.check_deletion(study, selection))
            context = {"study": study, "selection": selection, "back": back}
            return render(request, "browse/delete.html", context | deletion)
        service.move_to_trash(study, caller(request), selection)
        report(request, "Moved to the trash, where it can be restored. Results are unchanged.")
        if selection.subjects:
            return redirect("subjects", study_id)
    return redirect(back)


@require_POST
def restore(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id)
    with reporting_refusal(request):
        report(request, "Restored to the study.", restoring.restore(study, selection_in(request)))
    return redirect(way_back(request, study, "data-trash"))


@require_http_methods(["GET", "HEAD", "POST"])
def purge(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_data(request.user, study_id, Role.OWNER)
    selection = selection_in(request)
    with reporting_refusal(request):
        if request.method != "POST":
            items = service.items_in_trash(study, selection)
            recordings = [each for item in items for each in item.recordings]
            context = {
                "study": study,
                "selection": selection,
                "back": way_back(request, study, "data-trash"),
                "subjects": [item.subject.subject for item in items if item.subject],
                "recordings": recordings,
                "analyses": all_of(own for _, own in service.with_analyses(study, items)),
                "in_place": any(file.origin for each in recordings for file in each.files.all()),
            }
            return render(request, "browse/purge.html", context)
        purging.purge(study, selection, caller(request))
        report(request, "Deleted for good. Results can still be read.")
    return redirect("data-trash", study_id)
