"""Replacing a forgotten password by a mailed link."""

from allauth.account.forms import ResetPasswordForm
from allauth.account.views import PasswordResetFromKeyView
from allauth.core import ratelimit
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from sylvian_platform.services import accounts, mail

_form_page = require_http_methods(["GET", "HEAD", "POST"])
_reset = PasswordResetFromKeyView.as_view(
    template_name="accounts/reset_link.html", success_url=reverse_lazy("sign-in")
)
reset = _form_page(never_cache(_reset))


@login_not_required
@_form_page
def ask_for_reset(request: HttpRequest) -> HttpResponse:
    """The answer is the same whether or not the address has an account."""
    has_mail = mail.is_set_up()
    form = ResetPasswordForm(request.POST if has_mail and request.method == "POST" else None)
    if form.is_valid():
        email = form.cleaned_data["email"]
        if refusal := ratelimit.consume_or_429(request, action="reset_password", key=email):
            return refusal
        if accounts.has_mailbox(email):
            form.save(request)
    context = {"form": form, "has_mail": has_mail, "asked": form.is_valid()}
    return render(request, "accounts/reset.html", context)
