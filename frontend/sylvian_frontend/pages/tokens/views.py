"""A person's API tokens."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from sylvian_platform.api.authentication import caller
from sylvian_platform.services import tokens


@require_safe
def list_tokens(request: HttpRequest) -> HttpResponse:
    return _page(request)


@require_POST
@never_cache
def create_token(request: HttpRequest) -> HttpResponse:
    return _page(request, new_token=tokens.create_token(caller(request)))


@require_POST
def revoke_token(request: HttpRequest) -> HttpResponse:
    if tokens.revoke_token(caller(request), request.POST.get("digest", "")):
        messages.success(request, "The token no longer works.")
    return redirect("account-tokens")


def _page(request: HttpRequest, new_token: str = "") -> HttpResponse:
    context = {"tokens": caller(request).tokens.order_by("-id"), "new_token": new_token}
    return render(request, "tokens/tokens.html", context)
