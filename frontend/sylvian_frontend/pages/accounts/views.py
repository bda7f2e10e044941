"""Signing in and out, and a user's own password and API tokens."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import SetPasswordForm
from django.contrib.auth.views import LoginView, LogoutView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from sylvian_platform.api.authentication import caller

sign_in = LoginView.as_view(template_name="pages/sign_in.html", redirect_authenticated_user=True)
sign_out = LogoutView.as_view()


@require_safe
def account(request: HttpRequest) -> HttpResponse:
    return account_page(request)


@require_POST
def set_password(request: HttpRequest) -> HttpResponse:
    # The old password is not asked for: signing in by link is how a forgotten one is replaced.
    form = SetPasswordForm(caller(request), request.POST)
    if not form.is_valid():
        return account_page(
            request, password_errors=[e for each in form.errors.values() for e in each]
        )
    update_session_auth_hash(request, form.save())
    messages.success(request, "Your password is set. Other browsers have been signed out.")
    return redirect("account")


def account_page(request: HttpRequest, **context: Any) -> HttpResponse:
    tokens = caller(request).tokens.order_by("-id")
    return render(request, "pages/account.html", {"tokens": tokens, **context})
