"""`sylvian serve`: the web server, the broker and the workers."""

from argparse import Namespace
from ipaddress import ip_address
from typing import Any

from sylvian import InputError


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("serve", help="run the web server, the broker and the workers")
    parser.add_argument("--port", type=int, help="default: 8000; 0 takes a free one")
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="IP", help="where to listen (default: 127.0.0.1)"
    )
    parser.add_argument("--demo", action="store_true", help="create and analyse simulated studies")
    parser.add_argument(
        "--workers", type=int, metavar="N", help="steps to run at once (default: one a core)"
    )
    parser.set_defaults(handler=serve)


def serve(arguments: Namespace) -> None:
    from sylvian_platform.startup import start_django

    if not 0 <= (arguments.port or 0) <= 65535:
        raise InputError(f"--port must be from 0 to 65535, but is {arguments.port}.")
    if (arguments.workers or 0) < 0:
        raise InputError(f"--workers cannot be negative, but is {arguments.workers}.")
    try:
        ip_address(arguments.host)
    except ValueError:
        raise InputError(
            f"--host must be an IP address, such as 127.0.0.1, but is {arguments.host!r}."
        ) from None
    start_django()

    from sylvian_platform.serving import server

    server.serve(arguments.port, arguments.workers, demo=arguments.demo, host=arguments.host)
