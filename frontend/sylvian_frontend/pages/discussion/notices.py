"""The notices of whoever is signed in."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from sylvian.errors import InputError
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.services import mail
from sylvian_platform.services.notices import mark_read, set_mail

PAGE_SIZE = 30


@require_http_methods(["GET", "HEAD", "POST"])
def notices(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        wanted = bool(request.POST.get("mail_notices"))
        set_mail(caller(request), wanted)
        messages.success(request, f"E-mails about your jobs are {'on' if wanted else 'off'}.")
        return redirect("notices")
    listed = access.visible_notices(request.user).select_related("study")
    context = {
        "page": Paginator(listed, PAGE_SIZE).get_page(request.GET.get("page")),
        "n_unread": listed.filter(read=False).count(),
        "can_mail": _can_mail(),
        "live_url": request.get_full_path(),
    }
    return render(request, "discussion/notices.html", context)


@require_safe
@never_cache
def unread(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"unread": access.visible_notices(request.user).filter(read=False).count()})


@require_POST
def read_all(request: HttpRequest) -> HttpResponse:
    mark_read(access.visible_notices(request.user))
    return redirect("notices")


@require_safe
def follow(request: HttpRequest, notice_id: int) -> HttpResponse:
    """Where a notice and its e-mail lead."""
    notice = access.get_notice(request.user, notice_id)
    mark_read(access.visible_notices(request.user).filter(pk=notice_id))
    if notice.batch_id:
        return redirect("data-batch", notice.batch_id)
    if notice.export_id:
        return redirect("data-export", notice.export_id)
    return redirect("result", notice.analysis_id)  # which shows the progress if there is none


def _can_mail() -> bool:
    try:
        return mail.is_set_up()
    except InputError:
        return False
