"""`sylvian user`: accounts, sign-in links and API tokens. Only the answer is printed."""

from argparse import Namespace
from typing import Any

from sylvian_frontend.cli import user_token


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("user", help="add accounts and make API tokens")
    actions = parser.add_subparsers(metavar="ACTION", required=True)
    add = actions.add_parser("add", help="create an account if it is new; print a sign-in link")
    add.add_argument("email", metavar="EMAIL")
    add.add_argument("--admin", action="store_true", help="make it an administrator's")
    add.set_defaults(handler=add_user)
    user_token.register(actions)


def add_user(arguments: Namespace) -> None:
    from sylvian_platform.startup import start_django

    start_django()

    from sylvian_platform.services import accounts

    print(accounts.create_link(accounts.add_user(arguments.email, admin=arguments.admin)))
