"""Passwords, their reset by mail, throttling, and when to ask for a password or code again."""

import ipaddress
import time
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core import context
from allauth.mfa.utils import is_mfa_enabled
from django.contrib import messages
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme

from sylvian_platform.models import User
from sylvian_platform.secret_texts import digest_of
from sylvian_platform.services import accounts, mail

_SIGNED_IN_AT = "signed_in_at"
_SECONDS_FRESH = 300
_MESSAGES = {
    "account/messages/password_changed.txt": "Your password is set. Sign in with it.",
    "mfa/messages/totp_activated.txt": "Two-factor sign-in is on.",
    "mfa/messages/totp_deactivated.txt": "Two-factor sign-in is off.",
    "mfa/messages/recovery_codes_generated.txt": "Here are your new recovery codes.",
}


def note_fresh_sign_in(request: HttpRequest) -> None:
    request.session[_SIGNED_IN_AT] = time.time()


class AccountAdapter(DefaultAccountAdapter):
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": "That e-mail address and password do not match an account.",
        "too_many_login_attempts": "There have been too many failed attempts. Try again later.",
    }

    def get_client_ip(self, request: HttpRequest) -> str:
        """What failures are counted by, besides the account."""
        try:
            address = ipaddress.ip_address(request.META.get("REMOTE_ADDR", ""))
            if not (address.is_loopback and accounts.public_address()):
                return str(address)
        except ValueError:
            pass
        # The proxy names no client. To count by its own address would lock out everyone at once.
        return f"browser-{digest_of(request.META.get('CSRF_COOKIE', ''))}"

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        # allauth adds the Host header, so each port written there would get a count of its own.
        return f"password:{credentials['email'].lower()}"

    def post_login(self, request: HttpRequest, user: User, **details: Any) -> HttpResponse:
        note_fresh_sign_in(request)
        return super().post_login(request, user, **details)

    def get_reauthentication_methods(self, user: User) -> list[dict[str, Any]]:
        """Whoever is signed in can set the password, so only a code may guard two-factor."""
        wanted = "mfa_reauthenticate" if is_mfa_enabled(user) else "reauthenticate"
        return [each for each in super().get_reauthentication_methods(user) if each["id"] == wanted]

    def is_reauthentication_required(self, **details: Any) -> bool:
        request = context.request
        is_fresh = time.time() - request.session.get(_SIGNED_IN_AT, 0) < _SECONDS_FRESH
        return not is_fresh and bool(self.get_reauthentication_methods(request.user))

    def get_reset_password_from_key_url(self, key: str) -> str:
        return accounts.url_of(reverse("account_reset_password_from_key", args=key.split("-", 1)))

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        mail.send_unawaited(
            user.email,
            "Set a new password for Sylvian",
            f"To set a new password for {user.email}, open this link within two hours:\n\n"
            f"{context['password_reset_url']}\n\n"
            "If you did not ask for it, ignore this message. Your password stays as it is.\n",
        )

    def set_password(self, user: User, password: str) -> None:
        """Only a reset comes here, and its link was mailed."""
        hashed = make_password(password)  # too slow to do while holding the database
        with transaction.atomic():
            accounts.prove_address(user)
            user.password = hashed
            user.save(update_fields=["password"])

    def add_message(
        self,
        request: HttpRequest,
        level: int,
        message_template: str = "",
        *unused: Any,
        message: str = "",
        **also_unused: Any,
    ) -> None:
        if text := message or _MESSAGES.get(message_template):
            messages.add_message(request, level, text)

    def is_safe_url(self, url: str) -> bool:
        """allauth would also lead on to other ports of this machine."""
        request = context.request
        return url_has_allowed_host_and_scheme(url, request.get_host(), request.is_secure())

    def is_ajax(self, request: HttpRequest) -> bool:
        return False  # these are pages, and scripts have the API
