"""`sylvian database move`: from the embedded SQLite to PostgreSQL."""

from argparse import Namespace
from typing import Any

from sylvian_frontend.cli.installs import tell


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("database", help="move the embedded database to PostgreSQL")
    actions = parser.add_subparsers(metavar="ACTION", required=True)
    move = actions.add_parser("move", help="copy it to the empty database of DATABASE_URL")
    move.set_defaults(handler=move_to_postgresql)


def move_to_postgresql(_: Namespace) -> None:
    from sylvian_platform.startup import load_django

    load_django()

    from sylvian_platform.backups.marks import MOVED
    from sylvian_platform.backups.moving import move_database

    tell(move_database())
    print(
        "The database is now in PostgreSQL, and every table was compared. From now on, start "
        f"Sylvian with this DATABASE_URL. The old copy stays in the data folder as {MOVED}."
    )
