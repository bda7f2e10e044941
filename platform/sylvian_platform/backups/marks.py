"""What a restore or a move leaves in the data folder, so that nobody starts on the wrong data."""

import os

from sylvian.errors import InputError
from sylvian.locations import data_dir
from sylvian_platform.waiting import NotUpYet

EMBEDDED = "sylvian.sqlite3"
MOVED = "sylvian.sqlite3.moved"
RESTORING = "restore-unfinished"


def require_usable() -> None:
    """Call it before anything opens the database, or writes to the folder."""
    folder = data_dir()
    if (folder / RESTORING).exists():
        raise NotUpYet(
            "restore",
            f"A restore into {folder} has not finished. Wait for it or, if it was interrupted, "
            "run 'sylvian restore' again.",
        )
    if (folder / MOVED).exists() and not os.environ.get("DATABASE_URL"):
        raise InputError(
            f"The database of {folder} was moved to PostgreSQL, so set DATABASE_URL. Only if it "
            f"was never used there can you go back, by renaming {MOVED} to {EMBEDDED}."
        )
