"""Taking turns at a record."""

from django.db.models import Model


def lock(record: Model) -> None:
    """Hold the record's row until the transaction ends, and load what it says now.

    On SQLite every transaction holds the whole database, so this only reloads.
    """
    rows = type(record)._base_manager.select_for_update(no_key=True)
    record.refresh_from_db(from_queryset=rows)
