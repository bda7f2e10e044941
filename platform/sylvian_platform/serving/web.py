"""The web server."""

import errno
import socket
import threading
import warnings
from urllib.parse import urlsplit

import waitress
from django.core.handlers.wsgi import WSGIHandler
from django.urls import get_resolver

from sylvian.errors import InputError
from sylvian_platform.checksums import PIECE
from sylvian_platform.services.accounts import public_address, server_address
from sylvian_platform.services.uploads import MAX_REQUEST_BYTES

HOST = "127.0.0.1"


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "cannot be opened"
        raise InputError(f"Port {port} {cause}. Choose another with --port.") from None


def serve_in_background(listener: socket.socket) -> None:
    """Its threads end with the process. Every write of theirs is one that may be cut short."""
    warnings.filterwarnings("ignore", message="No directory at")  # WhiteNoise: nothing collected
    get_resolver().url_patterns  # noqa: B018 (import the views now, and not under the first visitor)
    # The last address in the header is the one that the proxy itself saw.
    proxy = {"trusted_proxy": HOST, "trusted_proxy_headers": {"x-forwarded-for"}}
    server = waitress.create_server(
        WSGIHandler(),
        sockets=[listener],
        threads=8,
        ident="Sylvian",
        url_scheme=urlsplit(server_address()).scheme or "http",
        max_request_body_size=MAX_REQUEST_BYTES + 1,
        inbuf_overflow=16 * 2**20,  # a usual chunk never touches the temporary folder
        recv_bytes=PIECE,
        asyncore_use_poll=True,
        **(proxy if public_address() else {}),
    )
    threading.Thread(target=server.run, daemon=True).start()
