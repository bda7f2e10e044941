"""Who is calling: the holder of a token, or a signed-in browser."""

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from ninja.errors import HttpError
from ninja.utils import check_csrf

from sylvian_platform.models import User
from sylvian_platform.services.tokens import user_of_token


def authenticate(request: HttpRequest) -> User:
    """Find the caller and make it `request.user`, or raise."""
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        user = user_of_token(token.strip())
        if user is None:
            raise HttpError(401, "The token is not valid. Make one with 'sylvian user token'.")
        request.user = user
    elif not request.user.is_authenticated:
        raise HttpError(401, "Sign in, or send the header 'Authorization: Bearer TOKEN'.")
    elif check_csrf(request):
        raise PermissionDenied("The CSRF token is missing or wrong. Reload the page.")
    return caller(request)


def caller(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user
