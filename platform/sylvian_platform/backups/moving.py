"""Moving the embedded database to the one of DATABASE_URL, which Django must be loaded with."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from django.db import OperationalError, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper as Database
from django.db.utils import ConnectionHandler

from sylvian.errors import InputError
from sylvian.locations import data_dir
from sylvian_platform import data_folder
from sylvian_platform.backups import dumping, loading
from sylvian_platform.backups.marks import EMBEDDED, MOVED

_ALIAS = "embedded"


def move_database() -> list[str]:
    """Returns notes of what was repaired."""
    file, aside = data_dir() / EMBEDDED, data_dir() / MOVED
    if connection.vendor != "postgresql":
        raise InputError("Set DATABASE_URL to the empty PostgreSQL database to move to.")
    if aside.exists():
        raise InputError(f"The database was moved already, and its old copy is {aside}.")
    if not file.is_file():
        raise InputError(f"There is no embedded database in {data_dir()}. Check SYLVIAN_DATA_DIR.")
    with ExitStack() as undo, _alone_with_embedded() as source:
        dumping.require_sound(source)
        migrations = dumping.applied_migrations(source)
        tables = dumping.dump(source, dumping.models_after(migrations))
        with loading.whole_or_not_at_all():
            notes = loading.load(migrations, tables)
            source.close()  # which folds its log into the file
            # Before the commit, so that at no moment could both be used.
            file.rename(aside)
            undo.callback(aside.rename, file)
        undo.pop_all()
    return notes


@contextmanager
def _alone_with_embedded() -> Iterator[Database]:
    options = {"timeout": 1, "init_command": "PRAGMA locking_mode=EXCLUSIVE"}
    file = {"ENGINE": "django.db.backends.sqlite3", "NAME": data_dir() / EMBEDDED}
    both = ConnectionHandler({"default": {}, _ALIAS: file | {"OPTIONS": options}})
    with ExitStack() as stack:
        source = connections[_ALIAS] = stack.enter_context(closing(both[_ALIAS]))
        stack.callback(connections.__delitem__, _ALIAS)
        try:
            stack.enter_context(data_folder.locked("serve", wait=False))
            # This fails while any other process has the file open, and the lock lasts.
            with source.wrap_database_errors:
                source.cursor().executescript("BEGIN EXCLUSIVE; COMMIT")
        except (BlockingIOError, OperationalError):
            raise InputError(
                f"Sylvian is running on {data_dir()}. Stop the server and all workers first."
            ) from None
        yield source
