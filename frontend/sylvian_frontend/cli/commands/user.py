"""`sylvian user`: accounts, sign-in links and API tokens. Only the answer is printed."""

import sys
from argparse import Namespace
from typing import Any

from sylvian.locations import data_dir
from sylvian_frontend.cli import user_token
from sylvian_frontend.cli.installs import open_install


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("user", help="add accounts and make API tokens")
    actions = parser.add_subparsers(metavar="ACTION", required=True)
    add = actions.add_parser("add", help="create or confirm an account; print a sign-in link")
    add.add_argument("email", metavar="EMAIL")
    add.add_argument("--admin", action="store_true", help="make it an administrator's")
    add.add_argument(
        "--vouch", action="store_true", help="let an invited account use the server's folders"
    )
    add.set_defaults(handler=add_user)
    user_token.register(actions)
    off = actions.add_parser("two-factor-off", help="for someone who lost their app and codes")
    off.add_argument("email", metavar="EMAIL")
    off.set_defaults(handler=turn_off_two_factor)


def add_user(arguments: Namespace) -> None:
    from sylvian_platform.data_folder import has_data
    from sylvian_platform.startup import start_django

    is_new = not has_data()
    start_django()

    from sylvian_platform.models import User
    from sylvian_platform.services import accounts

    email = accounts.clean_address(arguments.email)
    was_unproved = User.objects.filter(email=email, is_address_proved=False).exists()
    print(
        accounts.create_link(accounts.add_user(email, admin=arguments.admin, vouch=arguments.vouch))
    )
    if is_new:
        print(
            f"This made a new install in {data_dir()}. If the account is for a server that "
            "exists already, set SYLVIAN_DATA_DIR to its folder and add the account again.",
            file=sys.stderr,
        )
    if was_unproved:
        print(
            f"The account existed, but nobody had confirmed that it is {email}'s. Its password, "
            "sessions and API tokens have ended. Give this link to the holder of that address.",
            file=sys.stderr,
        )


def turn_off_two_factor(arguments: Namespace) -> None:
    open_install()

    from sylvian_platform.services import accounts

    user = accounts.find_user(arguments.email)
    accounts.turn_off_two_factor(user)
    print(f"{user.email} now signs in without a code.")
