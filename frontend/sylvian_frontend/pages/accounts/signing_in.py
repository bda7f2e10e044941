"""Signing in with a password or with the OpenID provider, and signing out."""

from allauth.account.forms import LoginForm
from allauth.account.utils import get_next_redirect_url
from allauth.socialaccount.adapter import get_adapter
from allauth.socialaccount.providers.openid_connect.views import callback
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_http_methods

from sylvian_platform import sign_in_settings
from sylvian_platform.adapters import openid
from sylvian_platform.services import mail

_BAD_ANSWERS = (OSError, KeyError, ValueError)  # the provider's, in allauth's hands

sign_out = LogoutView.as_view()


@login_not_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def sign_in(request: HttpRequest) -> HttpResponse:
    onward = get_next_redirect_url(request)
    if request.user.is_authenticated:
        return HttpResponseRedirect(onward or "/")
    typed, error = request.POST.get("username", ""), ""
    if request.method == "POST":
        given = {"login": typed, "password": request.POST.get("password", "")}
        form = LoginForm(given, request=request)
        if form.is_valid():
            return form.login(request, redirect_url=onward)
        error = " ".join(form.non_field_errors()) or "Give your e-mail address and your password."
    context = {
        "next": onward or "",
        "typed": typed,
        "error": error,
        "provider": sign_in_settings.openid_provider(),
        "is_sign_up_open": sign_in_settings.is_sign_up_open(),
        "has_mail": mail.is_set_up(),
    }
    return render(request, "pages/sign_in.html", context)


@login_not_required
@never_cache
@require_GET
def go_to_provider(request: HttpRequest) -> HttpResponse:
    """A link, not a form: `form-action` would have to name every host that the provider leads to.

    Another site can start this, but only to sign a visitor in as themselves.
    """
    if not sign_in_settings.openid_provider():
        raise Http404
    onward = get_next_redirect_url(request)
    if request.user.is_authenticated:
        return HttpResponseRedirect(onward or "/")
    provider = get_adapter().get_provider(request, openid.PROVIDER_ID)
    try:
        return provider.redirect(request, process="login", next_url=onward)
    except _BAD_ANSWERS as error:
        return openid.failure(request, error)


@login_not_required
@never_cache
@require_GET
def return_from_provider(request: HttpRequest, provider_id: str) -> HttpResponse:
    try:
        return callback(request, provider_id)
    except _BAD_ANSWERS as error:
        return openid.failure(request, error)
