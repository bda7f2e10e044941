"""A person's API tokens, and the page that describes the API."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from sylvian.errors import InputError
from sylvian_platform import access
from sylvian_platform.api.authentication import caller
from sylvian_platform.models import Scope, Study
from sylvian_platform.services import tokens

_SCOPES = {
    Scope.READ: "Sees and downloads what you can, and changes nothing.",
    Scope.UPLOAD: "Sends files, and reads no data or results. For an acquisition computer.",
    Scope.FULL: "Does all that your role in a study allows.",
}
_LIFETIMES = {"7": "7 days", "30": "30 days", "90": "90 days", "365": "A year", "": "No end"}
_PROPOSED = {"scope": Scope.READ, "days": "90"}


@require_safe
def list_tokens(request: HttpRequest) -> HttpResponse:
    return _page(request)


@require_POST
@never_cache
def create_token(request: HttpRequest) -> HttpResponse:
    """A form with no fields makes a token with no limits."""
    typed = request.POST
    try:
        days = typed.get("days", "")
        if days not in _LIFETIMES:
            raise InputError("Choose how long the token lasts from the list.")
        made = tokens.create_token(
            caller(request),
            name=typed.get("name", ""),
            scope=typed.get("scope", Scope.FULL),
            study=_chosen_study(request),
            days=int(days) if days else None,
        )
    except InputError as refusal:
        return _page(request, error=str(refusal), typed=typed)
    return _page(request, new_token=made)


@require_POST
def revoke_token(request: HttpRequest) -> HttpResponse:
    if tokens.revoke_token(caller(request), request.POST.get("digest", "")):
        messages.success(request, "The token no longer works.")
    return redirect("account-tokens")


@require_safe
def api_reference(request: HttpRequest) -> HttpResponse:
    return render(request, "tokens/api.html")


def _chosen_study(request: HttpRequest) -> Study | None:
    offered = {"": None} | {str(each.pk): each for each in access.visible_studies(request.user)}
    if (chosen := request.POST.get("study", "")) not in offered:
        raise InputError("You are not a member of that study. Choose another.")
    return offered[chosen]


def _page(request: HttpRequest, **context: Any) -> HttpResponse:
    studies = access.visible_studies(request.user).in_bulk()
    shown = {
        "tokens": [(own, studies.get(own.study_id)) for own in access.own_tokens(request.user)],
        "studies": studies.values(),
        "scopes": _SCOPES.items(),
        "lifetimes": _LIFETIMES.items(),
        "typed": _PROPOSED,
    }
    return render(request, "tokens/tokens.html", shown | context)
