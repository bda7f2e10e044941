"""Bringing the database's tables up to date. Django must have been loaded."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from sylvian.errors import InputError
from sylvian.version import __version__
from sylvian_platform import advisory_locks


@contextmanager
def database_lock() -> Iterator[None]:
    """Keeps out other machines, which a lock on a file may not. It can be taken twice."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [advisory_locks.SCHEMA])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [advisory_locks.SCHEMA])


def migrate() -> bool:
    """Returns whether there was anything to do."""
    with database_lock():
        if is_up_to_date():
            return False
        with _keeping_sequences():
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        return True


@contextmanager
def _keeping_sequences() -> Iterator[None]:
    """SQLite alters a table by making it anew, and would then give a deleted id out again."""
    if connection.vendor != "sqlite" or not connection.introspection.table_names():
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT seq, name FROM sqlite_sequence")
        before = cursor.fetchall()
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.executemany(
                "UPDATE sqlite_sequence SET seq = MAX(seq, %s) WHERE name = %s", before
            )


def is_up_to_date() -> bool:
    """Refuses a database that a later version has changed."""
    loader = MigrationLoader(connection)
    applied, known = set(loader.applied_migrations), set(loader.disk_migrations)
    if any(app == "sylvian_platform" for app, _ in applied - known):
        raise InputError(
            f"A newer Sylvian than this one, {__version__}, has updated the database. "
            "Install that version here too."
        )
    return set(loader.graph.nodes) <= applied
