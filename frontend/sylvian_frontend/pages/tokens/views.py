"""A person's API tokens."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from sylvian_frontend.pages.accounts.views import account_page
from sylvian_platform.api.authentication import caller
from sylvian_platform.services import tokens


@require_POST
@never_cache
def create_token(request: HttpRequest) -> HttpResponse:
    return account_page(request, new_token=tokens.create_token(caller(request)))


@require_POST
def revoke_token(request: HttpRequest) -> HttpResponse:
    if tokens.revoke_token(caller(request), request.POST.get("digest", "")):
        messages.success(request, "The token no longer works.")
    return redirect("account")
