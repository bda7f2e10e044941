"""A person's own account page, and their password."""

from typing import Any

from allauth.mfa.models import Authenticator
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from sylvian_platform.api.authentication import caller
from sylvian_platform.models import User


@require_safe
def account(request: HttpRequest) -> HttpResponse:
    return account_page(request)


@require_POST
def set_password(request: HttpRequest) -> HttpResponse:
    # The old password is not asked for: signing in by link is how a forgotten one is replaced.
    form = SetPasswordForm(caller(request), request.POST)
    if not form.is_valid():
        return account_page(request, form=form)
    # Hashing is slow, and must not undo a reset that ended this session meanwhile.
    unchanged = User.objects.filter(pk=caller(request).pk, password=caller(request).password)
    user = form.save(commit=False)
    if unchanged.update(password=user.password):
        update_session_auth_hash(request, user)
        messages.success(request, "Your password is set. Other browsers have been signed out.")
    return redirect("account")


def account_page(request: HttpRequest, **context: Any) -> HttpResponse:
    held = {each.type: each for each in Authenticator.objects.filter(user=request.user)}
    codes = held.get(Authenticator.Type.RECOVERY_CODES)
    context |= {
        "has_two_factor": Authenticator.Type.TOTP in held,
        "n_codes": len(codes.wrap().get_unused_codes()) if codes else 0,
    }
    return render(request, "pages/account.html", context)
