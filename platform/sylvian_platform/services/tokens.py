"""API tokens."""

import secrets
from contextlib import suppress
from datetime import timedelta

from django.db import OperationalError, transaction
from django.utils import timezone

from sylvian.errors import InputError
from sylvian_platform import access
from sylvian_platform.errors import Conflict
from sylvian_platform.models import ApiToken, Scope, Study, User
from sylvian_platform.secret_texts import digest_of
from sylvian_platform.services.names import clean_name

MAX_DAYS = 3650
# An upload is thousands of requests, and each write would wait for the database's lock.
USE_NOTED_EVERY = timedelta(minutes=10)


@transaction.atomic
def create_token(
    user: User,
    *,
    name: str = "",
    scope: str = Scope.FULL,
    study: Study | None = None,
    days: int | None = None,
) -> str:
    """The token itself, which is stored nowhere. By default it does all that `user` may, always."""
    if scope not in Scope.values:
        raise InputError(
            f"There is no scope {scope[:100]!r}. Choose from {', '.join(Scope.values)}."
        )
    if days is not None and not 1 <= days <= MAX_DAYS:
        raise InputError(f"A token can last from 1 to {MAX_DAYS:,} days, or have no end.")
    # The account may have changed hands since this request was let in.
    same_holder = User.objects.filter(pk=user.pk, is_address_proved=user.is_address_proved)
    if not same_holder.select_for_update(no_key=True).exists():
        raise Conflict("You have been signed out. Sign in again.")
    token = f"sylvian_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(
        user=user,
        digest=digest_of(token),
        name=clean_name(name, "token") if name.strip() else "",
        scope=scope,
        study=study,
        expires=None if days is None else timezone.now() + timedelta(days=days),
    )
    return token


def revoke_token(user: User, digest: str) -> bool:
    """Returns whether the user had such a token."""
    return digest.isprintable() and user.tokens.filter(digest=digest).delete()[0] > 0


def find_token(token: str) -> ApiToken | None:
    """Its record, even if it has expired."""
    held = ApiToken.objects.filter(user__is_active=True).select_related("user")
    return held.filter(digest=digest_of(token)).first()


def user_of_token(token: str) -> User | None:
    """The user, whom `access` then holds to the token's limits. This counts as a use."""
    found = find_token(token)
    if found is None or found.expired:
        return None
    now = timezone.now()
    if found.last_used is None or now - found.last_used >= USE_NOTED_EVERY:
        found.last_used = now
        with suppress(OperationalError), transaction.atomic():  # reading works on a full disk
            ApiToken.objects.filter(pk=found.pk).update(last_used=now)
    return access.acting_through(found)
