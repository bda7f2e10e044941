"""`sylvian backup`: one archive of the database and the stored files."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from sylvian.errors import counted
from sylvian_frontend.cli.installs import open_install, tell


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("backup", help="write the database and files to one archive")
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--allow-damage", action="store_true", help="write it even if stored files are damaged"
    )
    parser.set_defaults(handler=write_backup)


def write_backup(arguments: Namespace) -> int:
    open_install()

    from sylvian_platform.backups.backing_up import back_up
    from sylvian_platform.services.file_sizes import in_words

    found = back_up(arguments.file, allow_damage=arguments.allow_damage)
    tell(found.notes + found.damage)
    size = in_words(arguments.file.stat().st_size)
    print(f"Wrote the database and {counted(found.n_files, 'file')} to {arguments.file} ({size}).")
    return 1 if found.damage else 0
