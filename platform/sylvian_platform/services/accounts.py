"""Accounts and sign-in links."""

import os
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.utils import timezone

from sylvian.errors import InputError
from sylvian_platform.data_folder import read_note
from sylvian_platform.models import SignInLink, User
from sylvian_platform.secret_texts import digest_of, link_secret
from sylvian_platform.services.demo import admit_admins

# Scripts import these from here.
from sylvian_platform.services.tokens import create_token, revoke_token, user_of_token  # noqa: F401

LINK_LIFETIME = timedelta(hours=24)
LINK_PATH = "link/"
LOCAL_ACCOUNT = "admin@localhost"
DEFAULT_PORT = 8000


@transaction.atomic
def add_user(email: str, *, admin: bool = False) -> User:
    """Create an account with no password, or find it. `admin` promotes, and never demotes."""
    email = email.strip().lower()
    try:
        validate_email(email)
    except ValidationError:
        raise InputError(f"'{email}' is not an e-mail address.") from None
    user, new = User.objects.get_or_create(email=email)
    if new:
        user.set_unusable_password()
    user.is_admin |= admin
    user.save()
    if admin:
        admit_admins([user])
    return user


def find_user(email: str) -> User:
    if not email.strip().isprintable():
        raise InputError(f"{email!r} is not an e-mail address.")
    try:
        return User.objects.get_by_natural_key(email)
    except User.DoesNotExist:
        raise InputError(
            f"There is no account for {email}. Create it on the server with 'sylvian user add'."
        ) from None


def first_admin() -> User:
    """The account of whoever runs the server."""
    found = User.objects.filter(is_admin=True, is_active=True).order_by("id").first()
    return found or add_user(LOCAL_ACCOUNT, admin=True)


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


def server_address() -> str:
    """`SYLVIAN_URL`, or else where the server of this data folder listens or last listened."""
    port = read_note("port") or DEFAULT_PORT
    return os.environ.get("SYLVIAN_URL") or f"http://127.0.0.1:{port}"
