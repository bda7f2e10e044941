import sqlite3
from contextlib import closing

import pytest
from django.db import connection

from sylvian.errors import InputError
from sylvian_platform import data_folder, pairing
from sylvian_platform.backups import strictness
from sylvian_platform.backups.marks import EMBEDDED, MOVED
from sylvian_platform.backups.moving import move_database
from sylvian_platform.models import Comment, Step, Study, Subject
from tests.support.installs import Install, records
from tests.support.server import sylvian


@pytest.fixture
def embedded(lab, tmp_path):
    return lab.copy_to(tmp_path / "data")


@pytest.fixture
def moved(embedded, postgresql_server):
    return Install(embedded.folder, postgresql_server.create())


def test_the_command_moves_every_table_and_retires_the_old_copy(embedded, moved):
    with embedded.used():
        subject = Subject.objects.filter(label="01")
        subject.update(metadata={"far": 1e23, "zero": -0.0, "none": None, "text": "\\u0000 😀"})
        Subject.objects.filter(label="02").update(metadata={"a\0": ["\ud800"]})
        Comment.objects.update(text="Cl\0ear.")
        expected = records(without=("Subject", "Comment"))
    before = (embedded.folder / EMBEDDED).read_bytes()

    done = sylvian(embedded.folder, "database", "move", DATABASE_URL=moved.url)

    assert done.returncode == 0, done.stderr
    assert "1 value of sylvian_platform_comment.text" in done.stderr
    assert "1 value of sylvian_platform_subject.metadata" in done.stderr
    assert (embedded.folder / MOVED).read_bytes() == before
    with moved.used():
        data_folder.prepare()
        pairing.require_pair()
        assert records(without=("Subject", "Comment")) == expected
        assert Comment.objects.get().text == "Cl\ufffdear."
        assert Subject.objects.get(label="01").metadata["text"] == "\\u0000 😀"
        assert Subject.objects.get(label="02").metadata == {"a\ufffd": ["\ufffd"]}
        assert Study.objects.create(name="Next").pk == 3
        with pytest.raises(InputError, match="moved already"):
            move_database()
    with (
        embedded.used(),
        pytest.raises(InputError, match="moved to PostgreSQL, so set DATABASE_URL"),
    ):
        data_folder.prepare()


def test_a_value_that_does_not_fit_stops_the_move_and_changes_nothing(embedded, moved):
    with embedded.used():
        Study.objects.update(name="x" * 200 + " ")  # which PostgreSQL would cut without a word
    with moved.used():
        with pytest.raises(InputError, match=r"study.name of the row with id 1: it has 201 char"):
            move_database()
        assert connection.introspection.table_names() == []
        assert "not between" in strictness._beyond_limit(Step._meta.get_field("attempts"), 40_000)
    assert (embedded.folder / EMBEDDED).is_file()


def test_a_running_server_or_worker_and_a_wrong_target_are_refused(
    embedded, moved, lab_on_postgresql
):
    with moved.used():
        with data_folder.locked("serve"), pytest.raises(InputError, match="Stop the server"):
            move_database()
        with closing(sqlite3.connect(embedded.folder / EMBEDDED)) as idle_worker:
            idle_worker.execute("SELECT 1 FROM sylvian_platform_step").fetchall()
            with pytest.raises(InputError, match="Stop the server"):
                move_database()
    for url, message in {"": "Set DATABASE_URL", lab_on_postgresql.url: "is not empty"}.items():
        with Install(embedded.folder, url).used(), pytest.raises(InputError, match=message):
            move_database()
