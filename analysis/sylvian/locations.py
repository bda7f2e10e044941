"""Where Sylvian keeps its state."""

import os
from pathlib import Path

from platformdirs import user_data_path


def data_dir() -> Path:
    """`SYLVIAN_DATA_DIR`, or the user's data folder. It may not exist yet."""
    chosen = os.environ.get("SYLVIAN_DATA_DIR")
    return Path(chosen).expanduser().resolve() if chosen else user_data_path("sylvian")
