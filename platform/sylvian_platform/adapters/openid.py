"""Signing in with an OpenID Connect provider.

A person is known by the address that the provider has verified, and by nothing else. So no link to
the provider's account is stored, and allauth's sign-up and connection pages are never reached.
"""

import logging
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialApp, SocialLogin
from allauth.socialaccount.providers.base import AuthError
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from sylvian.errors import InputError, briefly
from sylvian_platform import sign_in, sign_in_settings
from sylvian_platform.services import accounts, invitations, sign_up

logger = logging.getLogger(__name__)

PROVIDER_ID = "openid"


class OpenIdAdapter(DefaultSocialAccountAdapter):
    def list_apps(self, request: HttpRequest, *unused: Any, **also_unused: Any) -> list[SocialApp]:
        provider = sign_in_settings.openid_provider()
        if provider is None:
            return []
        app = SocialApp(
            provider="openid_connect",
            provider_id=PROVIDER_ID,
            name=provider.name,
            client_id=provider.client_id,
            secret=provider.client_secret,
            settings={
                "server_url": provider.issuer,
                "scope": ["openid", "email"],
                "oauth_pkce_enabled": True,
            },
        )
        return [app]

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> NoReturn:
        raise ImmediateHttpResponse(_admit(request, sociallogin))

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: Any,
        error: str | None = None,
        exception: Exception | None = None,
        extra_context: Any = None,
    ) -> NoReturn:
        if exception:
            raise ImmediateHttpResponse(failure(request, exception))
        outcome = "was cancelled" if error == AuthError.CANCELLED else "did not go through"
        raise ImmediateHttpResponse(_refuse(request, f"Signing in {outcome}. You can try again."))


def failure(request: HttpRequest, error: Exception) -> HttpResponse:
    logger.warning("The OpenID provider failed: %s: %s", type(error).__name__, briefly(error))
    return _refuse(
        request,
        "The sign-in provider did not answer as it should. Try again, or tell whoever runs the "
        "server, whose output has the details.",
    )


def _admit(request: HttpRequest, login: SocialLogin) -> HttpResponse:
    verified = [each.email for each in login.email_addresses if each.verified]
    if not verified or not accounts.has_mailbox(verified[0]):
        text = "The provider gave no verified e-mail address. Verify yours there, and try again."
        return _refuse(request, text)
    try:
        user, taken_back = sign_up.by_provider(verified[0])
    except InputError as error:
        return _refuse(request, str(error))
    if taken_back:
        messages.info(
            request,
            "Your address is now confirmed. The password and API tokens that the account had "
            "before no longer work.",
        )
    onward = login.get_redirect_url(request) or ""
    _, is_invitation, secret = onward.partition(f"/{invitations.INVITATION_PATH}")
    if is_invitation and not invitations.find(secret):
        onward = ""  # making the account has accepted it
    return sign_in.admit(request, user, onward)


def _refuse(request: HttpRequest, text: str) -> HttpResponse:
    messages.error(request, text)
    return redirect("sign-in")
