"""`sylvian worker`: workers alone, beside a server that shares their data folder."""

from argparse import Namespace
from typing import Any

from sylvian import InputError


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("worker", help="run workers alone, for further machines")
    parser.add_argument(
        "--workers", type=int, metavar="N", help="steps to run at once (default: one a core)"
    )
    parser.set_defaults(handler=work)


def work(arguments: Namespace) -> None:
    from sylvian_platform.startup import join_server

    if arguments.workers is not None and arguments.workers < 1:
        raise InputError(f"--workers must be at least 1, but is {arguments.workers}.")
    join_server()

    from sylvian_platform.serving import workers

    workers.work(arguments.workers)
