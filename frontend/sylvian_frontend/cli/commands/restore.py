"""`sylvian restore`: an install from a backup."""

import logging
from argparse import Namespace
from pathlib import Path
from typing import Any

from sylvian.errors import counted
from sylvian.locations import data_dir
from sylvian_frontend.cli.installs import tell


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("restore", help="fill an empty install from a backup")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.set_defaults(handler=restore_backup)


def restore_backup(arguments: Namespace) -> int:
    from sylvian_platform.startup import load_django

    load_django()

    from sylvian_platform.backups.restoring import restore

    # No server runs yet, so it is no news that requeued jobs cannot wake a worker.
    logging.getLogger("sylvian_platform.broker").setLevel(logging.ERROR)
    found = restore(arguments.file)
    tell(found.notes + [f"When it was backed up, this was {line}" for line in found.damage])
    print(f"Restored the database and {counted(found.n_files, 'file')} to {data_dir()}.")
    return 1 if found.damage else 0
