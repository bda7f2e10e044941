"""`sylvian user token`: a new API token, alone on standard output."""

from argparse import Namespace
from typing import Any

from sylvian import InputError
from sylvian_frontend.cli.installs import open_install


def register(actions: Any) -> None:
    parser = actions.add_parser("token", help="print a new API token")
    parser.add_argument("email", metavar="EMAIL")
    parser.add_argument("--name", default="", help="what it is for")
    parser.add_argument("--scope", default="full", help="read, upload or full (the default)")
    parser.add_argument("--study", type=int, metavar="ID", help="the only study that it opens")
    parser.add_argument("--days", type=int, metavar="N", help="how long it lasts (default: no end)")
    parser.set_defaults(handler=make_token)


def make_token(arguments: Namespace) -> None:
    open_install()

    from sylvian_platform import access
    from sylvian_platform.services import accounts, tokens

    user, study = accounts.find_user(arguments.email), None
    if arguments.study is not None:
        study = access.visible_studies(user).filter(pk=arguments.study).first()
        if study is None:
            raise InputError(f"{user.email} is not a member of study {arguments.study}.")
    print(
        tokens.create_token(
            user, name=arguments.name, scope=arguments.scope, study=study, days=arguments.days
        )
    )
