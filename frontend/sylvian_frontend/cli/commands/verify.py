"""`sylvian verify`: whether every stored file is still what it was."""

from argparse import Namespace
from typing import Any

from sylvian.errors import counted
from sylvian_frontend.cli.installs import open_install, tell


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("verify", help="check every stored file against its checksum")
    parser.set_defaults(handler=verify_files)


def verify_files(_: Namespace) -> int:
    open_install()

    from sylvian_platform.backups.verifying import verify

    found = verify()
    tell(found.notes)
    outcome = f"{len(found.damage):,} damaged" if found.damage else "all are intact"
    print(*found.damage, f"Checked {counted(found.n_files, 'file')}: {outcome}.", sep="\n")
    return 1 if found.damage else 0
