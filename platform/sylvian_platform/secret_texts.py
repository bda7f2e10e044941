"""The secrets in links and tokens. The database holds only their digests."""

import hashlib
import logging
import re
import secrets

SECRET_IN_PATH = re.compile(r"(/(?:link|shared|invitation|sign-up|password/reset/\w+)/)[^/\s]+")


def link_secret() -> str:
    return secrets.token_hex(24)  # no punctuation, which a terminal might not take as a link


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class DiscreetFormatter(logging.Formatter):
    """A failed request is logged with its path, and the path of a link is its secret."""

    def format(self, record: logging.LogRecord) -> str:
        return SECRET_IN_PATH.sub(r"\1…", super().format(record))
