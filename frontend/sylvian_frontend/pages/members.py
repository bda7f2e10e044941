"""Who belongs to a study. Every member sees the list, and owners change it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from sylvian.errors import InputError
from sylvian_platform import access
from sylvian_platform.models import Role
from sylvian_platform.services.studies import remove_member, set_member


@require_http_methods(["GET", "HEAD", "POST"])
def members(request: HttpRequest, study_id: int) -> HttpResponse:
    changing = request.method == "POST"
    study = access.get_study(request.user, study_id, Role.OWNER if changing else Role.VIEWER)
    error = ""
    if changing:
        email = request.POST.get("email", "")
        try:
            if "remove" in request.POST:
                remove_member(study, email)
            else:
                set_member(study, email, request.POST.get("role", ""))
        except InputError as refusal:
            error = str(refusal)
        else:
            still_in = access.role_in(request.user, study)
            return redirect("members", study_id) if still_in else redirect("home")
    context = {
        "study": study,
        "memberships": study.memberships.select_related("user"),
        "roles": Role.values,
        "error": error,
        "typed": request.POST if "add" in request.POST else {},
    }
    return render(request, "pages/members.html", context)
