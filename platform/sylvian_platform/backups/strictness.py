"""Values that SQLite lets in and PostgreSQL does not."""

import json
import re
from collections import Counter
from typing import Any

from django.db import connection
from django.db.models import Field, JSONField

from sylvian.errors import InputError
from sylvian_platform.backups.dumping import Row

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_MAYBE_UNSTORABLE_IN_JSON = re.compile(r"\\u(0000|d[89a-f])", re.IGNORECASE)


def for_postgresql(fields: list[Field], row: Row, repairs: Counter[str]) -> Row:
    """Repairs characters, counting by column, and refuses what is too long or too large."""
    storable = [_storable(*pair) for pair in zip(fields, row, strict=True)]
    for field, before, value in zip(fields, row, storable, strict=True):
        if value != before:
            repairs[_name(field)] += 1
        if fault := _beyond_limit(field, value):
            raise InputError(
                f"PostgreSQL cannot store {_name(field)} of the row with id {row[0]}: {fault}. "
                "Correct it while the install is on SQLite, then try again."
            )
    return storable


def _name(field: Field) -> str:
    return f"{field.model._meta.db_table}.{field.column}"


def _storable(field: Field, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if not isinstance(field, JSONField):
        return value.replace("\0", "\ufffd")
    if field.get_internal_type() == "TextField" or not _MAYBE_UNSTORABLE_IN_JSON.search(value):
        return value
    parsed = json.loads(value)
    return value if (mended := _mended(parsed)) == parsed else json.dumps(mended)


def _mended(value: Any) -> Any:
    if isinstance(value, dict):
        return {_mended(key): _mended(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_mended(each) for each in value]
    return _UNSTORABLE.sub("\ufffd", value) if isinstance(value, str) else value


def _beyond_limit(field: Field, value: Any) -> str:
    kind = field.get_internal_type()
    if kind == "CharField" and field.max_length and len(value or "") > field.max_length:
        return f"it has {len(value)} characters, and at most {field.max_length} fit"
    if value is not None and kind in connection.ops.integer_field_ranges:
        least, most = connection.ops.integer_field_range(kind)
        if not least <= value <= most:
            return f"{value} is not between {least} and {most}"
    return ""
