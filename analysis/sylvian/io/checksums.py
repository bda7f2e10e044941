"""Whether an input's files are still the ones that were described."""

import hashlib
from pathlib import Path

from sylvian.errors import InputError
from sylvian.io.inputs import Input


def file_sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def require_unchanged(source: Input) -> None:
    """Files that are read in place can change or vanish behind Sylvian's back."""
    for file in source.files:
        try:
            unchanged = file_sha256(source.folder / file.path) == file.sha256
        except OSError as error:
            raise InputError(f"{file.path} can no longer be opened: {error.strerror}.") from None
        if not unchanged:
            raise InputError(f"{file.path} has changed since it was first read.")
