"""`sylvian health`: for a container's health check. The web server has /healthz."""

import sys
from argparse import Namespace
from typing import Any


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "health", help="exit with 0 if this machine's workers or sweeper are at work, else 1"
    )
    parser.add_argument("role", choices=["worker", "sweeper"])
    parser.set_defaults(handler=check)


def check(arguments: Namespace) -> int:
    from sylvian_platform import vital_signs

    fault = vital_signs.worker_fault() if arguments.role == "worker" else vital_signs.sweep_fault()
    if fault:
        print(f"sylvian: {fault}", file=sys.stderr)
    return 1 if fault else 0
