"""Who belongs to a study. Every member sees the list and can leave, and owners change it."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from sylvian.errors import InputError
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Role, Study
from sylvian_platform.services import accounts, invitations, mail
from sylvian_platform.services.studies import remove_member, set_member


@never_cache  # it can show an invitation's link
@require_http_methods(["GET", "HEAD", "POST"])
def members(request: HttpRequest, study_id: int) -> HttpResponse:
    if request.method != "POST":
        return _page(request, access.get_study(request.user, study_id))
    leaving = "leave" in request.POST
    study = access.get_study(request.user, study_id, Role.VIEWER if leaving else Role.OWNER)
    try:
        if leaving:
            remove_member(study, caller(request).email, by=caller(request))
            messages.success(request, f"You have left {study.name}.")
        elif delivery := _change(request, study):
            if delivery.link:
                return _page(request, study, delivery=delivery)
            messages.success(
                request, f"The invitation is on its way to {delivery.invitation.email}."
            )
    except InputError as refusal:
        access.get_study(request.user, study_id)  # the refusal may be for their own removal
        typed = request.POST if {"add", "invite"} & request.POST.keys() else {}
        return _page(request, study, error=str(refusal), typed=typed)
    still_in = access.role_in(request.user, study)
    return redirect("members", study_id) if still_in else redirect("home")


def _change(request: HttpRequest, study: Study) -> invitations.Delivery | None:
    """Do what the pressed button says."""
    by, email, role = caller(request), request.POST.get("email", ""), request.POST.get("role", "")
    if "invite" in request.POST:
        return invitations.invite(study, by, email, role)
    if "renew" in request.POST or "withdraw" in request.POST:
        invitation = email.isprintable() and study.invitations.filter(email=email).first()
        if not invitation:
            raise Conflict("That invitation has been accepted or withdrawn.")
        if "renew" in request.POST:
            return invitations.renew(invitation, by)
        invitations.revoke(invitation, by)
        messages.success(request, f"The link for {email} no longer works.")
    elif "remove" in request.POST:
        remove_member(study, email, by=by)
    else:
        set_member(study, email, role, by=by)
    return None


def _page(request: HttpRequest, study: Study, **context: Any) -> HttpResponse:
    context |= {
        "study": study,
        "memberships": study.memberships.select_related("user"),
        "is_only_owner": [each.user_id for each in study.memberships.filter(role=Role.OWNER)]
        == [request.user.pk],
        "invitations": study.invitations.all(),
        "roles": Role.values,
        "has_mail": mail.is_set_up(),
        "is_local": not accounts.public_address(),
        "days": invitations.LIFETIME.days,
    }
    return render(request, "pages/members.html", context)
