"""Accepting an invitation, and signing up where that is open. Only a POST spends a link."""

from typing import Any

from allauth.core import ratelimit
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import SetPasswordForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from sylvian.errors import InputError
from sylvian_platform import sign_in, sign_in_settings
from sylvian_platform.models import User
from sylvian_platform.services import accounts, invitations, mail, sign_up

_METHODS = ["GET", "HEAD", "POST"]


@login_not_required
@never_cache
@require_http_methods(_METHODS)
def invitation_page(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = invitations.find(secret)
    if invitation is None:
        return _ended(request, invitations.ENDED)
    invited = User.objects.filter(email=invitation.email).first()
    form = _password_form(request, invitation.email)
    context: dict[str, Any] = {"invitation": invitation, "invited": invited}
    try:
        if request.method == "POST" and invited and invited == request.user:
            invitations.accept(invitation, invited)
            return redirect("study", invitation.study_id)
        if not invited and not request.user.is_authenticated and form.is_valid():
            user = invitations.accept_as_new(invitation, form.cleaned_data["new_password1"])
            return sign_in.admit(request, user, reverse("study", args=[invitation.study_id]))
    except InputError as error:
        context["error"] = str(error)
    context |= {"form": form, "provider": sign_in_settings.openid_provider(), "next": request.path}
    return render(request, "accounts/invitation.html", context)


@login_not_required
@never_cache
@require_http_methods(_METHODS)
def sign_up_page(request: HttpRequest) -> HttpResponse:
    if not sign_in_settings.is_sign_up_open():
        raise Http404
    typed = request.POST.get("email", "")
    form = None if mail.is_set_up() else _password_form(request, typed)
    context: dict[str, Any] = {"typed": typed, "form": form}
    try:
        if request.method == "POST" and (form is None or form.is_valid()):
            email = accounts.clean_address(typed)
            if not accounts.has_mailbox(email):
                raise InputError(f"{email} cannot receive mail. Give your own address.")
            if refusal := ratelimit.consume_or_429(request, action="signup", key=email):
                return refusal
            if form is not None:
                user = accounts.register(email, form.cleaned_data["new_password1"], proved=False)
                return sign_in.admit(request, user)
            sign_up.mail_link(email)
            context["mailed"] = True
    except InputError as error:
        context["error"] = str(error)
    return render(request, "accounts/sign_up.html", context)


@login_not_required
@never_cache
@require_http_methods(_METHODS)
def finish_sign_up(request: HttpRequest, key: str) -> HttpResponse:
    if not sign_in_settings.is_sign_up_open():
        raise Http404
    email = sign_up.address_in(key)
    if email is None:
        return _ended(request, "It has been used or has expired. Sign in, or sign up again.")
    form = _password_form(request, email)
    if not form.is_valid():
        return render(request, "accounts/sign_up.html", {"proved": email, "form": form})
    try:
        user = accounts.register(email, form.cleaned_data["new_password1"], proved=True)
    except InputError as error:
        return _ended(request, str(error))
    return sign_in.admit(request, user)


def _password_form(request: HttpRequest, email: str) -> "SetPasswordForm[User]":
    return SetPasswordForm(User(email=email), request.POST if request.method == "POST" else None)


def _ended(request: HttpRequest, text: str) -> HttpResponse:
    return render(request, "accounts/ended.html", {"text": text}, status=404)
