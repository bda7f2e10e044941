"""Plain-text mail, through the server that `SYLVIAN_MAIL_URL` names."""

import logging
import os
import smtplib
import threading
from dataclasses import dataclass, field
from email.utils import make_msgid, parseaddr
from urllib.parse import unquote, urlsplit

from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage, get_connection
from django.core.validators import validate_email

from sylvian.errors import InputError, briefly

logger = logging.getLogger(__name__)

LOOPBACK = ("localhost", "127.0.0.1", "::1")
_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
_SECONDS_TO_ANSWER = 10
_MAX_SUBJECT = 200
_MAX_ADDRESS = 254


class MailError(InputError):
    """The mail was not sent."""


@dataclass(frozen=True)
class _Server:
    scheme: str
    host: str
    port: int
    user: str
    password: str = field(repr=False)
    sender: str


def is_set_up() -> bool:
    """Raises `InputError` if the settings are there but wrong."""
    return _server() is not None


def send(to: str, subject: str, text: str) -> None:
    server = _server()
    if server is None:
        raise MailError("No mail server is set.")
    if not is_address(to):
        raise MailError(f"{to[:200]!r} is not an e-mail address.")
    connection = get_connection(
        host=server.host,
        port=server.port,
        username=server.user,
        password=server.password,
        use_tls=server.scheme == "smtp+tls",
        use_ssl=server.scheme == "smtps",
        timeout=_SECONDS_TO_ANSWER,
    )
    message = EmailMessage(
        subject=" ".join(_printable(subject).split())[:_MAX_SUBJECT],
        body="\n".join(map(_printable, text.split("\n"))),
        from_email=server.sender,
        to=[to],
        # Left to itself, Django looks up this machine's name and puts it in the ID.
        headers={
            "Message-ID": make_msgid(domain=parseaddr(server.sender)[1].rpartition("@")[2]),
            "Auto-Submitted": "auto-generated",
        },
        connection=connection,
    )
    try:
        message.send()
    except (OSError, ValueError) as error:  # smtplib's and ssl's errors are OSErrors
        raise MailError(f"The mail server did not take the message: {_cause(error)}") from None


def send_unawaited(to: str, subject: str, text: str) -> None:
    """For a page whose delay or failure must not tell that there was someone to write to."""

    def send_or_log() -> None:
        try:
            send(to, subject, text)
        except MailError as error:
            logger.warning("No mail went to %s. %s", to, error)

    threading.Thread(target=send_or_log, name="mail", daemon=True).start()


def _server() -> _Server | None:
    url = os.environ.get("SYLVIAN_MAIL_URL", "").strip()
    if not url:
        return None
    try:
        parts = urlsplit(url)
        port = parts.port or _PORTS[parts.scheme]
        if parts.scheme not in _PORTS or not parts.hostname or parts.path.strip("/") or parts.query:
            raise ValueError
    except (KeyError, ValueError):
        # The URL is not repeated, as it may hold a password.
        raise InputError(
            "SYLVIAN_MAIL_URL must look like smtp+tls://USER:PASSWORD@mail.example.org:587, and "
            "start with smtp+tls://, smtps:// or smtp://. Percent-encode any / ? # in the password."
        ) from None
    if parts.password and parts.scheme == "smtp" and parts.hostname not in LOOPBACK:
        raise InputError(
            "SYLVIAN_MAIL_URL would send its password unencrypted. Use smtp+tls:// or smtps://."
        )
    sender = os.environ.get("SYLVIAN_MAIL_FROM", "").strip()
    if not (sender.isprintable() and is_address(parseaddr(sender)[1])):
        raise InputError(
            "With SYLVIAN_MAIL_URL, set SYLVIAN_MAIL_FROM to the address that mail comes from, "
            "such as 'Sylvian <sylvian@example.org>'."
        )
    user, password = unquote(parts.username or ""), unquote(parts.password or "")
    return _Server(parts.scheme, parts.hostname, port, user, password, sender)


def is_address(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    return text.isprintable() and len(text) <= _MAX_ADDRESS


def _cause(error: Exception) -> str:
    """smtplib would show the server's reply as Python's bytes."""
    is_refusal = isinstance(error, smtplib.SMTPRecipientsRefused)
    match next(iter(error.args[0].values())) if is_refusal else error.args[:2]:
        case (int(code), bytes(words)):
            return f"{code} {words.decode(errors='replace')}"[:200]
    return briefly(error)


def _printable(line: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in line)
