"""The state of the server, disk use, quotas and cache clean-up."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from sylvian.errors import InputError
from sylvian_frontend.pages.dialogs import accepted, refused
from sylvian_platform import access
from sylvian_platform.models import Role, Study
from sylvian_platform.operations.status import server_status
from sylvian_platform.services import quotas
from sylvian_platform.services.disk_use import ask_for_cleanup

STUDIES_LISTED = 25


@require_safe
def operations(request: HttpRequest) -> HttpResponse:
    found = quotas.storages(access.operated_studies(request.user))
    own = list(access.memberships_of(request.user).select_related("study"))
    names = {each.study_id: each.study.name for each in own}
    status = server_status({each.study_id: each.role for each in own})
    found.sort(key=lambda each: (each.left != 0, -each.used))
    shown = found if "all" in request.GET else found[:STUDIES_LISTED]
    largest = max((each.used for each in found), default=0)
    cleaning = any(each.cleaning for each in found)
    context = {
        "status": status,
        "running": sum(each.running for each in status.queue),
        "queued": sum(each.queued for each in status.queue),
        "failures": [(each, names.get(each.study)) for each in status.failures],
        "studies": [(each, names.get(each.study), largest - each.used) for each in shown],
        "n_full": sum(each.left == 0 for each in found),
        "n_studies": len(found),
        "used": sum(each.used for each in found),
        "reclaimable": sum(each.reclaimable for each in found),
        "cleaning": cleaning,
        "settled": not cleaning,
        "live": True,
        "live_url": request.get_full_path(),
    }
    return render(request, "operations/operations.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def quota(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_operated_study(request.user, study_id)
    if request.method == "POST":
        try:
            quotas.set_quota(study, request.POST.get("gigabytes"))
        except InputError as error:
            return refused(request, error, reverse("operations"))
        return accepted(request, reverse("operations"))
    context = {
        "storage": quotas.storage_of(study),
        "gigabytes": "" if study.quota is None else f"{study.quota / 10**9:.12g}",
        "default_quota": quotas.default_quota(),
    }
    return render(request, "operations/quota.html", context)


@require_POST
def clean_caches(request: HttpRequest) -> HttpResponse:
    ask_for_cleanup(access.operated_studies(request.user))
    return accepted(request, reverse("operations"))


@require_safe
def storage(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study(request.user, study_id)
    found = quotas.storage_of(study)
    context = {"study": study, "storage": found, "live": True, "settled": not found.cleaning}
    return render(request, "operations/storage.html", context)


@require_POST
def clean_cache(request: HttpRequest, study_id: int) -> HttpResponse:
    study = access.get_study_to_clean(request.user, study_id)
    ask_for_cleanup(Study.objects.filter(pk=study.pk))
    is_owner = access.has_role(request.user, study, Role.OWNER)
    back = reverse("storage", args=[study.pk]) if is_owner else reverse("operations")
    return accepted(request, back)
