"""Answers to the form of a dialog that htmx fetched. A refusal leaves what was typed in place."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from sylvian.errors import InputError


def refused(request: HttpRequest, error: InputError, back: str) -> HttpResponse:
    """`back` is the page for a form that was sent without htmx."""
    if request.headers.get("HX-Request"):
        return render(request, "parts/notice.html", {"level": "error", "text": str(error)})
    messages.error(request, str(error))
    return redirect(back)


def accepted(request: HttpRequest, back: str) -> HttpResponse:
    """Reloading keeps the reader's filters, view and place."""
    return HttpResponseClientRefresh() if request.headers.get("HX-Request") else redirect(back)
