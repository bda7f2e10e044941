"""The secrets in links and tokens. The database holds only their digests."""

import hashlib
import secrets


def link_secret() -> str:
    return secrets.token_hex(24)  # no punctuation, which a terminal might not take as a link


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
