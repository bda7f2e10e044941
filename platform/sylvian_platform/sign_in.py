"""Signing in with no password: by a one-time link, or once something else has shown who it is.

Chat and mail programs fetch a link to preview it. They keep no cookies, so the link is spent
only on a second request, which must bring back the cookie that the first one set.
"""

from allauth.account.utils import perform_login
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from sylvian_platform.models import User
from sylvian_platform.services.accounts import use_link

_COOKIE = "sylvian_link"


def admit(request: HttpRequest, user: User, onward: str = "") -> HttpResponse:
    """Sign in, after asking for the second factor if there is one. No view may skip this."""
    if request.user.is_authenticated:
        logout(request)
    return perform_login(request, user, redirect_url=onward or None)


@login_not_required
@never_cache
@require_safe
def open_link(request: HttpRequest, secret: str) -> HttpResponse:
    response = redirect("sign-in-link-confirm", secret)
    response.set_cookie(_COOKIE, "1", path=request.path, httponly=True, samesite="Lax")
    return response


@login_not_required
@never_cache
@require_safe
def confirm_link(request: HttpRequest, secret: str) -> HttpResponse:
    looking_ahead = "prefetch" in request.headers.get("Sec-Purpose", "")
    if request.method == "HEAD" or looking_ahead or _COOKIE not in request.COOKIES:
        return HttpResponse(
            "To sign in to Sylvian, open the link in a browser that accepts cookies.",
            content_type="text/plain",
            status=403,
        )
    if user := use_link(secret):
        return admit(request, user)
    if not request.user.is_authenticated:
        messages.error(
            request,
            "This sign-in link has been used or has expired. Get a new one on the server with "
            "'sylvian user add EMAIL'.",
        )
        return redirect("sign-in")
    messages.info(request, f"This link no longer works. You are signed in as {request.user}.")
    return redirect("home")
