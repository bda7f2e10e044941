"""allauth's pages for a second factor, in Sylvian's look."""

from typing import Any

from allauth.account.adapter import get_adapter
from allauth.account.views import ReauthenticateView as ConfirmByPassword
from allauth.mfa.base.views import AuthenticateView, ReauthenticateView
from allauth.mfa.recovery_codes import views as codes
from allauth.mfa.totp.views import ActivateTOTPView, DeactivateTOTPView
from django.contrib.auth.decorators import login_not_required
from django.forms import Form
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse, reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe
from django.views.generic import View

from sylvian_platform.adapters.account import note_fresh_sign_in

_METHODS = ["GET", "HEAD", "POST"]


class _TurnOn(ActivateTOTPView):
    def form_valid(self, form: Form) -> HttpResponse:
        note_fresh_sign_in(self.request)  # or the next page would ask for a second code at once
        return super().form_valid(form)

    def get_success_url(self) -> str:
        return reverse("mfa_view_recovery_codes")


def _page(view: type[View], template: str, **options: Any) -> Any:
    name = f"accounts/{template}.html"
    return require_http_methods(_METHODS)(never_cache(view.as_view(template_name=name, **options)))


def _confirmation(view: type[View]) -> Any:
    page = _page(view, "confirm")

    @require_http_methods(_METHODS)
    def confirm(request: HttpRequest) -> HttpResponseBase:
        has_means = get_adapter().get_reauthentication_methods(request.user)
        return page(request) if has_means else redirect("account")

    return confirm


turn_on = _page(_TurnOn, "two_factor_on")
turn_off = _page(DeactivateTOTPView, "two_factor_off", success_url=reverse_lazy("account"))
show_codes = require_safe(_page(codes.ViewRecoveryCodesView, "codes"))
renew_codes = _page(codes.GenerateRecoveryCodesView, "codes_new")
download_codes = require_safe(codes.DownloadRecoveryCodesView.as_view())
confirm_by_password = _confirmation(ConfirmByPassword)
confirm_by_code = _confirmation(ReauthenticateView)
_ask_for_code = _page(AuthenticateView, "code")


@login_not_required
def ask_for_code(request: HttpRequest) -> HttpResponseBase:
    # allauth takes a form with no code for that of a security key, which Sylvian does not offer.
    given = request.POST.copy()
    given.setdefault("code", "")
    request.POST = given  # type: ignore[assignment]
    return _ask_for_code(request)
