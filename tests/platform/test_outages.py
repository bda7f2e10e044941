import sqlite3
from contextlib import closing

import pytest
from django.db import OperationalError
from django.db.utils import ConnectionHandler

from sylvian_platform.outages import is_outage


def test_a_write_lock_that_is_never_given_up_is_an_outage_but_a_wrong_query_is_not(
    tmp_path, django_db_blocker
):
    path = tmp_path / "own.sqlite3"
    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": {"timeout": 0}}
    with (
        django_db_blocker.unblock(),
        closing(ConnectionHandler({"default": database})["default"]) as ours,
        closing(sqlite3.connect(path)) as frozen,
    ):
        frozen.execute("BEGIN IMMEDIATE")
        for query, expected in [("CREATE TABLE t (x)", True), ("SELECT * FROM absent", False)]:
            with pytest.raises(OperationalError) as caught:
                ours.cursor().execute(query)
            assert is_outage(caught.value) is expected
