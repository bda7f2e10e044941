"""Who is calling: the holder of a token, or a signed-in browser. And which routes a token opens."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from ninja.errors import HttpError
from ninja.utils import check_csrf

from sylvian_platform import access
from sylvian_platform.models import ApiToken, Scope, User
from sylvian_platform.services.tokens import find_token, user_of_token

# The records that lie within one study. `access` keeps a token for that study from any other's.
_IDS_IN_A_STUDY = {
    f"{record}_id"
    for record in (
        *("study", "invitation", "subject", "session", "recording", "batch", "upload", "preview"),
        *("export", "analysis", "step", "comment", "share", "lock"),
    )
}


@dataclass(frozen=True)
class Guard:
    """A route's `auth`. Unless it says more, a limited token gets the least.

    A read-only token may then only GET, an upload token may do nothing, and a token for one study
    needs a path that names something in a study.
    """

    reads: bool = False  # the route changes nothing, whatever its method
    uploads: bool = False  # it is part of sending files
    any_study: bool = False  # it names no study, but tells of none that `access` would hide

    def __call__(self, request: HttpRequest) -> User:
        """Find the caller and make it `request.user`, or raise."""
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            request.user = _holder_of(secret.strip())
        elif not request.user.is_authenticated:
            raise HttpError(401, "Sign in, or send the header 'Authorization: Bearer TOKEN'.")
        elif check_csrf(request):
            raise PermissionDenied("The CSRF token is missing or wrong. Reload the page.")
        if token := access.token_of(request.user):
            self._admit(token, request)
        return caller(request)

    def scopes(self, method: str) -> list[Scope]:
        opened = {Scope.READ: self.reads or method == "GET", Scope.UPLOAD: self.uploads}
        return [*(scope for scope in opened if opened[scope]), Scope.FULL]

    def _admit(self, token: ApiToken, request: HttpRequest) -> None:
        scopes = self.scopes(request.method or "")
        if token.scope not in scopes:
            raise PermissionDenied(
                f"This takes a token with the scope {' or '.join(scopes)}; yours is {token.scope}."
            )
        named = request.resolver_match.kwargs if request.resolver_match else {}
        if token.study_id and not self.any_study and _IDS_IN_A_STUDY.isdisjoint(named):
            raise PermissionDenied(
                f"This reaches beyond one study, and your token is for study {token.study_id}."
            )


authenticate = Guard()
READING = Guard(reads=True)
UPLOADING = Guard(uploads=True)
ANY_TOKEN = Guard(reads=True, uploads=True, any_study=True)


def caller(request: HttpRequest) -> User:
    assert isinstance(request.user, User)
    return request.user


def _holder_of(secret: str) -> User:
    if user := user_of_token(secret):
        return user
    known = find_token(secret)
    cause = f"expired on {known.expires:%Y-%m-%d}" if known and known.expires else "is not valid"
    raise HttpError(401, f"The token {cause}. Make one with 'sylvian user token'.")
