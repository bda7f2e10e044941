"""`sylvian user token`: a new API token, alone on standard output."""

from argparse import Namespace
from typing import Any


def register(actions: Any) -> None:
    parser = actions.add_parser("token", help="print a new API token")
    parser.add_argument("email", metavar="EMAIL")
    parser.set_defaults(handler=make_token)


def make_token(arguments: Namespace) -> None:
    from sylvian_platform.startup import start_django

    start_django()

    from sylvian_platform.services import accounts, tokens

    print(tokens.create_token(accounts.find_user(arguments.email)))
