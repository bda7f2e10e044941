"""Filling an empty database with a dump, and bringing it up to date."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Field, JSONField, Model

from sylvian.errors import InputError, briefly, counted
from sylvian_platform import schema
from sylvian_platform.backups import dumping
from sylvian_platform.backups.dumping import Migration, Row, Table
from sylvian_platform.backups.strictness import for_postgresql
from sylvian_platform.startup import opening_database

_ROWS_AT_ONCE = 50


def _require_empty() -> None:
    with opening_database():
        tables = connection.introspection.table_names()
    if tables:
        raise InputError(
            f"The database is not empty: it has {counted(len(tables), 'table')}. Nothing is ever "
            "written over existing data, so create a new database and name it in DATABASE_URL."
        )


@contextmanager
def whole_or_not_at_all() -> Iterator[None]:
    """For a database that is empty now. SQLite cannot migrate inside a transaction."""
    _require_empty()
    try:
        if connection.vendor == "postgresql":
            with transaction.atomic():
                dumping.allow_pauses(connection)
                yield
        else:
            with _removed_on_failure():
                yield
    except DatabaseError as error:
        raise InputError(f"The database refused the data: {briefly(error)}") from None


@contextmanager
def _removed_on_failure() -> Iterator[None]:
    try:
        yield
    except BaseException:
        connection.close()
        for ending in ("", "-wal", "-shm"):
            Path(f"{connection.settings_dict['NAME']}{ending}").unlink(missing_ok=True)
        raise


def load(migrations: list[Migration], tables: Iterable[Table]) -> list[str]:
    """Load, read back and compare, then migrate forward. Returns notes of what was repaired."""
    models = dumping.models_after(migrations)
    executor = MigrationExecutor(connection)
    executor.migrate(_latest(executor, migrations))
    repairs: Counter[str] = Counter()
    sent, last_ids = {}, {}
    with transaction.atomic(), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            _keep_order_of_keys(models)
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")  # migrations leave new keys immediate
        for name in models:  # a migration may have made rows of its own
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
        for table in tables:
            sent[table.name] = _insert(table, models[table.name], repairs)
            last_ids[table.name] = table.last_id
        connection.check_constraints()
    for table in dumping.dump(connection, models):
        fields = list(dumping.fields_of(models[table.name]).values())
        if sum(_fingerprint(fields, row) for row in table.rows) != sent.get(table.name):
            raise InputError(f"The table {table.name} differs from its source after copying.")
    _continue_sequences(models, last_ids)
    schema.migrate()
    return [
        f"PostgreSQL cannot store NUL or half a character: U+FFFD took their place in "
        f"{counted(count, 'value')} of {column}."
        for column, count in repairs.items()
    ]


def _latest(executor: MigrationExecutor, migrations: list[Migration]) -> list[Any]:
    """Each app's last. A target that an earlier one has passed would be migrated backwards."""
    nodes = executor.loader.graph.node_map
    return [
        each
        for each in migrations
        if not any(
            child[0] == each[0] and child.key in migrations for child in nodes[each].children
        )
    ]


def _keep_order_of_keys(models: dict[str, type[Model]]) -> None:
    """JSON that a later migration turns into text must not be sorted by jsonb on its way."""
    quote = connection.ops.quote_name
    for today in apps.get_models():
        name = today._meta.db_table
        then = dumping.fields_of(models[name]) if name in models else {}
        for column, field in dumping.fields_of(today).items():
            was_jsonb = column in then and then[column].db_type(connection) == "jsonb"
            if was_jsonb and field.db_type(connection) == "text":
                with connection.cursor() as cursor:
                    cursor.execute(f"ALTER TABLE {quote(name)} ALTER {quote(column)} TYPE text")


def _insert(table: Table, model: type[Model], repairs: Counter[str]) -> int:
    """In SQL, since saving would renew times. Returns the sum of the rows' fingerprints."""
    by_column = dumping.fields_of(model)
    fields = [by_column[column] for column in table.columns]
    quote, total = connection.ops.quote_name, 0
    start = f"INSERT INTO {quote(table.name)} ({', '.join(map(quote, table.columns))}) VALUES "
    places = f"({', '.join(['%s'] * len(fields))})"
    while rows := list(islice(table.rows, _ROWS_AT_ONCE)):
        if connection.vendor == "postgresql":
            rows = [for_postgresql(fields, row, repairs) for row in rows]
        total += sum(_fingerprint(fields, row) for row in rows)
        values = [_prepared(*pair) for row in rows for pair in zip(fields, row, strict=True)]
        with connection.cursor() as cursor:
            cursor.execute(start + ", ".join([places] * len(rows)), values)
    return total


def _prepared(field: Field, value: Any) -> Any:
    if value is None or isinstance(field, JSONField):
        return value
    return field.get_db_prep_save(field.to_python(value), connection)


def _fingerprint(fields: list[Field], row: Row) -> int:
    """Summed, these need no order of rows. PostgreSQL sorts JSON's keys and respells numbers."""
    values = {}
    for field, value in zip(fields, row, strict=True):
        is_json = isinstance(field, JSONField) and value is not None
        numbers: dict[str, Any] = {"parse_int": Fraction, "parse_float": Fraction}
        values[field.column] = [json.loads(value, **numbers)] if is_json else value
    text = json.dumps(values, sort_keys=True, default=repr)
    return int.from_bytes(hashlib.sha256(text.encode()).digest())


def _continue_sequences(models: dict[str, type[Model]], last_ids: dict[str, int]) -> None:
    """Folders and addresses are named by ids, so none may ever be given twice."""
    with transaction.atomic(), connection.cursor() as cursor:
        for name, model in models.items():
            if not dumping.has_sequence(model):
                continue
            table, key = connection.ops.quote_name(name), str(model._meta.pk.column)
            cursor.execute(f"SELECT MAX({connection.ops.quote_name(key)}) FROM {table}")
            if not (last := max(cursor.fetchone()[0] or 0, last_ids.get(name, 0))):
                continue
            if connection.vendor == "postgresql":
                query = "SELECT setval(pg_get_serial_sequence(%s, %s), %s)"
                cursor.execute(query, [table, key, last])
            else:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [name])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [name, last])
