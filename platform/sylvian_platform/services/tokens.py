"""API tokens."""

import secrets

from sylvian_platform.models import ApiToken, User
from sylvian_platform.secret_texts import digest_of


def create_token(user: User) -> str:
    token = f"sylvian_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, digest=digest_of(token))
    return token


def revoke_token(user: User, digest: str) -> bool:
    """Returns whether the user had such a token."""
    return user.tokens.filter(digest=digest).delete()[0] > 0


def user_of_token(token: str) -> User | None:
    return User.objects.filter(tokens__digest=digest_of(token), is_active=True).first()
