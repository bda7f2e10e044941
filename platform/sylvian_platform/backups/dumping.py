"""A database as plain JSON values, the same from SQLite and from PostgreSQL.

Tables are described by the migrations that were applied to it, and never by today's models.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.backends.base.base import BaseDatabaseWrapper as Database
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Field, JSONField, Model, TextField
from django.db.models.fields import AutoFieldMixin
from django.db.models.functions import Cast

from sylvian.errors import InputError

Migration = tuple[str, str]  # app, name
Row = list[Any]
_ROWS_AT_ONCE = 50  # a plan is megabytes


@dataclass(frozen=True)
class Table:
    name: str
    columns: list[str]
    last_id: int  # the highest that was ever given, which may have been deleted since
    rows: Iterator[Row]


@contextmanager
def snapshot(database: Database) -> Iterator[None]:
    """All queries inside see one moment, and keep no writer waiting."""
    with database.cursor() as cursor:
        if database.vendor == "postgresql":
            with transaction.atomic(database.alias, durable=True):
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
                allow_pauses(database)
                yield
        else:
            cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock
            try:
                yield
            finally:
                database.connection.rollback()


def allow_pauses(database: Database) -> None:
    """PostgreSQL would end this transaction, as that of a frozen worker, while files are read."""
    with database.cursor() as cursor:
        cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")


def require_sound(database: Database) -> None:
    """PostgreSQL looks after its own files."""
    if database.vendor == "sqlite":
        with database.cursor() as cursor:
            cursor.execute("PRAGMA integrity_check(1)")
            if (finding := cursor.fetchone()[0]) != "ok":
                raise InputError(f"The database is damaged ({finding}). Restore a backup.")


def applied_migrations(database: Database) -> list[Migration]:
    return sorted(MigrationRecorder(database).applied_migrations())


def models_after(migrations: list[Migration]) -> dict[str, type[Model]]:
    """By the name of their table."""
    loader = MigrationLoader(None)
    if unknown := [".".join(each) for each in migrations if each not in loader.graph.nodes]:
        raise InputError(f"This data is from a newer Sylvian (it has {unknown[0]}). Update first.")
    models = loader.project_state(migrations).apps.get_models(include_auto_created=True)
    real = [model for model in models if model._meta.managed and not model._meta.proxy]
    return dict(sorted((model._meta.db_table, model) for model in real))


def fields_of(model: type[Model]) -> dict[str, Field]:
    """By the name of their column, the key first."""
    fields = sorted(model._meta.local_concrete_fields, key=lambda f: (not f.primary_key, f.name))
    return {str(field.column): field for field in fields}


def has_sequence(model: type[Model]) -> bool:
    return isinstance(model._meta.pk, AutoFieldMixin)


def dump(database: Database, models: dict[str, type[Model]]) -> Iterator[Table]:
    for name, model in models.items():
        last_id = _last_id(database, model) if has_sequence(model) else 0
        yield Table(name, list(fields_of(model)), last_id, _rows(database, model))


def _rows(database: Database, model: type[Model]) -> Iterator[Row]:
    # As text, JSON keeps its order of keys, and its null stays apart from SQL's.
    values = [
        Cast(field.attname, TextField()) if isinstance(field, JSONField) else field.attname
        for field in fields_of(model).values()
    ]
    rows = model._base_manager.using(database.alias).order_by("pk").values_list(*values)
    for row in rows.iterator(_ROWS_AT_ONCE):
        yield [
            str(each) if isinstance(each, date | time | UUID | Decimal) else each for each in row
        ]


def _last_id(database: Database, model: type[Model]) -> int:
    table, key = model._meta.db_table, model._meta.pk.column
    with database.cursor() as cursor:
        if database.vendor == "postgresql":
            query = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(query, [database.ops.quote_name(table), key])
        else:
            cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [table])
        return cursor.fetchone()[0] or 0
