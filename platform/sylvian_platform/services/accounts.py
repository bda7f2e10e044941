"""Accounts and sign-in links."""

import os
from datetime import timedelta
from urllib.parse import urlsplit

from allauth.mfa.models import Authenticator
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from sylvian.errors import InputError
from sylvian_platform.data_folder import read_note
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Invitation, SignInLink, User
from sylvian_platform.secret_texts import digest_of, link_secret
from sylvian_platform.services.demo import admit_admins
from sylvian_platform.services.locks import lock
from sylvian_platform.services.mail import LOOPBACK, is_address

# Scripts import these from here.
from sylvian_platform.services.tokens import create_token, revoke_token, user_of_token  # noqa: F401

LINK_LIFETIME = timedelta(hours=24)
LINK_PATH = "link/"
LOCAL_ACCOUNT = "admin@localhost"
DEFAULT_PORT = 8000


@transaction.atomic
def add_user(email: str, *, admin: bool = False, vouch: bool = False) -> User:
    """Create an account with no password, or find it. `admin` and `vouch` never take away.

    This also helps a guest who is locked out, which must not open the server's folders to them.
    """
    user, new = User.objects.get_or_create(email=clean_address(email))
    prove_address(user)
    if new:
        user.set_unusable_password()
    user.is_vouched_for |= vouch or admin
    user.is_admin |= admin
    user.save()
    if admin:
        admit_admins([user])
    return user


def register(
    email: str, password: str | None, *, proved: bool, invited_by: User | None = None
) -> User:
    """A new account that whoever runs the server has not vouched for."""
    details = {"is_vouched_for": False, "is_address_proved": proved, "invited_by": invited_by}
    user, new = User.objects.get_or_create(
        email=clean_address(email), defaults={"password": make_password(password), **details}
    )
    if not new:
        raise Conflict(f"{user.email} already has an account. Sign in to it.")
    return user


@transaction.atomic
def prove_address(user: User) -> bool:
    """Hand the account to the proved holder of its address. Returns whether it changed hands.

    Someone else may have made it, so their ways in end. A second factor stays: alone it opens
    nothing, and if it is the holder's own, a stolen mailbox must not remove it.
    """
    lock(user)
    if user.is_address_proved:
        return False
    user.is_address_proved = True
    user.set_unusable_password()  # which also ends every session
    user.save()
    user.tokens.all().delete()
    Invitation.objects.filter(created_by=user).delete()
    return True


def turn_off_two_factor(user: User) -> None:
    if not Authenticator.objects.filter(user=user).delete()[0]:
        raise InputError(f"{user.email} does not use two-factor sign-in.")


def clean_address(email: str) -> str:
    email = email.strip().lower()
    if not is_address(email):
        raise InputError(f"{email[:200]!r} is not an e-mail address.")
    return email


def has_mailbox(email: str) -> bool:
    """At a mail server or a provider, admin@localhost would be someone else."""
    return not email.lower().endswith("@localhost")


def find_user(email: str) -> User:
    if not email.strip().isprintable():
        raise InputError(f"{email!r} is not an e-mail address.")
    try:
        return User.objects.get_by_natural_key(email)
    except User.DoesNotExist:
        raise InputError(
            f"There is no account for {email}. Invite them, or create it on the server with "
            "'sylvian user add'."
        ) from None


def first_admin() -> User:
    """The account of whoever runs the server.

    `SYLVIAN_ADMIN` counts only while there is none, so it never undoes a later decision.
    """
    named = os.environ.get("SYLVIAN_ADMIN", "").strip()
    if named and not is_address(named.lower()):
        raise InputError(f"SYLVIAN_ADMIN must be an e-mail address, but is {named!r}.")
    found = User.objects.filter(is_admin=True, is_active=True).order_by("id").first()
    return found or add_user(named or LOCAL_ACCOUNT, admin=True)


def create_link(user: User, address: str | None = None) -> str:
    """A URL that signs its first visitor in as `user`. `address` is that of the server."""
    secret = link_secret()
    now = timezone.now()
    SignInLink.objects.filter(expires__lte=now).delete()
    SignInLink.objects.create(user=user, digest=digest_of(secret), expires=now + LINK_LIFETIME)
    return f"{(address or server_address()).rstrip('/')}/{LINK_PATH}{secret}"


def use_link(secret: str) -> User | None:
    """Spend a link. Of two who try at once, only one gets the user."""
    links = SignInLink.objects.filter(digest=digest_of(secret), expires__gt=timezone.now())
    user = User.objects.filter(links__in=links, is_active=True).first()
    return user if user and links.delete()[0] else None


def url_of(path: str) -> str:
    """For a link that leaves the site. The Host header is the visitor's to choose."""
    return server_address().rstrip("/") + path


def public_address() -> str | None:
    """`SYLVIAN_URL` on this machine is a client's setting, and may be left from another port."""
    address = os.environ.get("SYLVIAN_URL", "")
    return address if address and urlsplit(address).hostname not in LOOPBACK else None


def server_address() -> str:
    """`SYLVIAN_URL`, or else where the server of this data folder listens or last listened."""
    port = read_note("port") or DEFAULT_PORT
    return os.environ.get("SYLVIAN_URL") or f"http://127.0.0.1:{port}"
