"""The settings that say who may sign up, and with which provider people may sign in."""

import os
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from sylvian.errors import InputError
from sylvian_platform.services.mail import LOOPBACK


@dataclass(frozen=True)
class Provider:
    name: str
    issuer: str
    client_id: str
    client_secret: str = field(repr=False)


def is_sign_up_open() -> bool:
    value = os.environ.get("SYLVIAN_SIGN_UP", "").strip() or "closed"
    if value not in ("open", "closed"):
        raise InputError(f"SYLVIAN_SIGN_UP must be open or closed, but is {value!r}.")
    return value == "open"


def openid_provider() -> Provider | None:
    names = [f"SYLVIAN_OIDC_{part}" for part in ("ISSUER", "CLIENT_ID", "CLIENT_SECRET")]
    given = {name: os.environ.get(name, "").strip() for name in names}
    if not any(given.values()):
        return None
    if missing := [name for name, value in given.items() if not value]:
        raise InputError(f"OpenID Connect also needs {' and '.join(missing)}.")
    issuer, client_id, client_secret = given.values()
    try:
        parts = urlsplit(issuer)
        is_private = parts.scheme == "https" or (
            parts.scheme == "http" and parts.hostname in LOOPBACK
        )
    except ValueError:
        is_private = False
    # It is TLS that shows an answer to be the provider's.
    if not is_private or not parts.hostname:
        raise InputError(
            "SYLVIAN_OIDC_ISSUER must be an https:// address, such as "
            f"https://login.example.org/realms/lab, but is {issuer!r}."
        )
    name = os.environ.get("SYLVIAN_OIDC_NAME", "").strip() or parts.hostname
    return Provider(name, issuer.rstrip("/"), client_id, client_secret)
