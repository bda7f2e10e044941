"""Where the web server listens, and whose word it takes for a visitor's address."""

import errno
import ipaddress
import os
import socket

from sylvian.errors import InputError
from sylvian_platform.services.accounts import public_address

HOST = "127.0.0.1"


def listen(port: int, host: str = HOST) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno in (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT):
            raise InputError(f"This machine has no address {host}. Correct --host.") from None
        cause = "is in use" if error.errno == errno.EADDRINUSE else "cannot be opened"
        raise InputError(f"Port {port} {cause}. Choose another with --port.") from None


def local_address(listener: socket.socket) -> str:
    """The URL at which this machine reaches the listener."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": HOST, "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def trusted_proxy() -> str | None:
    """The peer whose `X-Forwarded-For` is believed. `*` is any."""
    chosen = os.environ.get("SYLVIAN_TRUSTED_PROXY", "").strip()
    if not chosen:
        return HOST if public_address() else None
    try:
        return chosen if chosen == "*" else str(ipaddress.ip_address(chosen))
    except ValueError:
        raise InputError(
            "SYLVIAN_TRUSTED_PROXY must be the proxy's IP address, or * if nothing else can reach "
            f"this server, but is {chosen!r}."
        ) from None
