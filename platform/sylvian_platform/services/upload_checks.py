"""What is refused before any byte of an upload is sent."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.conf import settings

from sylvian.disk import room_in
from sylvian.errors import InputError, suggest
from sylvian.io import import_limits as limits
from sylvian.io.formats import FORMATS, parse_options, reader_options
from sylvian.locations import data_dir
from sylvian_platform.errors import NoRoom

TOO_MANY = (
    f"An upload holds at most {limits.MAX_FILES:,} files, and fewer if their paths are very "
    "long. Upload the folder in parts."
)
_OPTIONS_BYTES = 2**16


def check_files(files: Sequence[tuple[str, int]]) -> None:
    if not files:
        raise InputError("There are no files to upload.")
    # The request that finishes a batch is its longest, and must not be the one to be refused.
    finish = len(json.dumps({path: "0" * 64 for path, _ in files})) + _OPTIONS_BYTES
    if len(files) > limits.MAX_FILES or finish > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        raise InputError(TOO_MANY)
    paths: set[str] = set()
    for path, size in files:
        if fault := limits.path_fault(path):
            raise InputError(fault)
        if size < 0:
            raise InputError(f"{path} cannot have a size of {size}.")
        if fault := limits.size_fault(path, size):
            raise NoRoom(fault)
        if path in paths:
            raise InputError(f"Two files are named {path}. Upload the folder that holds them.")
        paths.add(path)
    if clash := paths & limits.folders_of(paths):
        raise InputError(f"{min(clash)} is named both as a file and as a folder.")


def check_options(options: Mapping[str, Any], formats: Iterable[str] = FORMATS) -> None:
    """Each must suit one of the formats that have it."""
    known = {format: reader_options(format).model_fields for format in formats}
    for key, value in options.items():
        owners = [format for format, fields in known.items() if key in fields]
        if not owners:
            hint = suggest(key, [name for fields in known.values() for name in fields])
            raise InputError(f"There is no reader option '{key}'. {hint}")
        if not _is_storable(value):
            raise InputError(f"The reader option {key} cannot be NaN or infinite.")
        for format in owners:
            try:
                parse_options(format, {key: value})
                break
            except InputError:
                if format == owners[-1]:
                    raise


def _is_storable(value: Any) -> bool:
    try:
        json.dumps(value, allow_nan=False)
    except ValueError:
        return False
    return True


def room() -> int:
    return room_in(data_dir())


def check_room(needed: int) -> None:
    if needed > (free := room()):
        raise NoRoom(
            f"The upload needs {needed // 10**6:,} MB, but the server has room for "
            f"{free // 10**6:,} MB. Free some space there, or upload fewer files."
        )
