"""`sylvian sweeper`: recovery that goes on when every worker is dead."""

from argparse import Namespace
from typing import Any


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("sweeper", help="requeue stalled jobs, even with no worker")
    parser.set_defaults(handler=sweep)


def sweep(arguments: Namespace) -> None:
    from sylvian_platform.startup import join_server

    join_server()

    from sylvian_platform.serving import workers

    workers.sweep()
