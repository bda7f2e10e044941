"""What the commands that look after a whole install share."""

import os
import sys

from sylvian import InputError
from sylvian.locations import data_dir


def open_install() -> None:
    """A mistyped folder must not become a new install, whose empty backup would look fine."""
    from sylvian_platform.backups import marks
    from sylvian_platform.data_folder import has_data
    from sylvian_platform.startup import start_django

    marks.require_usable()
    folder = data_dir()
    if not has_data():
        raise InputError(f"There is no Sylvian data in {folder}. Check SYLVIAN_DATA_DIR.")
    if not os.environ.get("DATABASE_URL") and not (folder / marks.EMBEDDED).is_file():
        raise InputError(f"There is no database in {folder}. If it is elsewhere, set DATABASE_URL.")
    start_django()


def tell(notes: list[str]) -> None:
    for note in notes:
        print(note, file=sys.stderr)
