"""A database and a data folder belong together, as the ids in one name the folders in the other.

Both hold the same random identity.
"""

import os
import secrets
from pathlib import Path

from django.db import connection
from django.db.models import Model

from sylvian.errors import InputError
from sylvian.locations import data_dir
from sylvian.version import __version__
from sylvian_platform import schema
from sylvian_platform.backups.marks import EMBEDDED
from sylvian_platform.data_folder import read_note, study_folder, write_note
from sylvian_platform.models import Installation, Recording, Study
from sylvian_platform.waiting import NotUpYet

_NOTE = "identity"


def require_pair() -> None:
    """Refuse a database that is another folder's. It need not have been migrated."""
    if _belong_together(_installation()):
        return
    named = os.environ.get("DATABASE_URL")
    database = "The database at DATABASE_URL" if named else "The embedded database"
    if named and not _has_table(Study) and (data_dir() / EMBEDDED).exists():
        raise InputError(
            f"{database} is new, and the studies of {data_dir()} are in its embedded database. "
            "Run 'sylvian database move' first, or unset DATABASE_URL."
        )
    if not _has_table(Study):
        raise InputError(
            f"{database} is new, but {data_dir()} holds studies, which would be mixed up with new "
            f"ones. Name their database in DATABASE_URL, put their {EMBEDDED} back, or restore a "
            "backup. To start afresh, set SYLVIAN_DATA_DIR to a new folder."
        )
    raise InputError(
        f"{database} does not belong to the data folder {data_dir()}, and their studies would "
        "be mixed up. Check DATABASE_URL and SYLVIAN_DATA_DIR, and that the folder is mounted."
    )


def pair() -> None:
    """Give the identity to whichever lacks it, once `require_pair` has passed."""
    found = Installation.objects.first()
    if not read_note(_NOTE):
        write_note(_NOTE, found.identity if found else secrets.token_hex(16))
    if not found:
        Installation.objects.create(identity=read_note(_NOTE), **_here())


def record_server() -> None:
    """Say what workers must match."""
    Installation.objects.update(**_here())


def require_server_match() -> None:
    """Refuse to work for a server whose version, database or folder is not this process's."""
    is_up_to_date, server = schema.is_up_to_date(), _installation()
    if server and server.version != __version__:
        raise InputError(
            f"The server last ran Sylvian {server.version}, but this is {__version__}. "
            "Install the same version on both, and start the server first."
        )
    if not server or not is_up_to_date:
        raise NotUpYet(
            "server",
            f"No server of Sylvian {__version__} has set up this database. Give this process the "
            "server's DATABASE_URL, and start 'sylvian serve' first.",
        )
    if not _belong_together(server):
        raise InputError(
            f"{data_dir()} is not the data folder of this database's server. Mount the server's "
            f"at {server.folder}, and set SYLVIAN_DATA_DIR to that."
        )
    if Path(server.folder).resolve() != data_dir().resolve():  # a link at that path will do
        raise InputError(
            f"The server has its data folder at {server.folder}, but here it is at {data_dir()}. "
            "Jobs name files by their paths, so mount it at the same path."
        )


def _here() -> dict[str, str]:
    return {"folder": str(data_dir()), "version": __version__}


def _has_table(model: type[Model]) -> bool:
    return model._meta.db_table in connection.introspection.table_names()


def _installation() -> Installation | None:
    return Installation.objects.first() if _has_table(Installation) else None


def _belong_together(found: Installation | None) -> bool:
    is_embedded = not os.environ.get("DATABASE_URL")  # so it lies in the folder
    if found:
        return read_note(_NOTE) == found.identity or (is_embedded and not read_note(_NOTE))
    if not _has_table(Study):
        return not any(data_dir().glob("studies/*/"))
    return is_embedded or _share_recordings()


def _share_recordings() -> bool:
    """For a pair from before there were identities. Recordings' folders have random names."""
    stored = set(data_dir().glob("studies/*/recordings/*"))
    known = {
        study_folder(study) / "recordings" / name.hex
        for study, name in Recording.objects.values_list("study_id", "folder_name")
    }
    return bool(stored & known) or not (stored or known)
