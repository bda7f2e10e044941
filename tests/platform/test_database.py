import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from django.db import connection, connections

from sylvian.engine.steps import digest
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Recording, Study
from sylvian_platform.services.presets import rename_preset, save_preset
from tests.support.pages import add_recording

ROOT = Path(__file__).parents[2]


def test_the_database_is_the_one_that_was_asked_for(db, request):
    if not request.config.getoption("postgresql"):
        assert connection.vendor == "sqlite"
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT inet_server_port()")
        assert cursor.fetchone() == (request.getfixturevalue("postgresql_server").port,)


def test_a_developers_own_servers_are_not_used():
    look = "import os, tests.support.settings as s; print(s.DATABASES, os.getenv('REDIS_URL'))"
    own = {"DATABASE_URL": "postgresql:///precious", "REDIS_URL": "unix:///precious"}
    found = subprocess.check_output([sys.executable, "-c", look], env=os.environ | own, cwd=ROOT)
    assert b"sqlite3" in found and b"precious" not in found


def test_a_recording_keeps_its_identity_in_any_database(study):
    """Or else a move to PostgreSQL would lose the decisions about its ICA components."""
    recording = add_recording(study, "01")
    recording.options = {"stim_channel": "STI", "channel_types": {"VEOG": "eog", "X1": "ecg"}}
    recording.marks = {"bad_channels": ["Cz\0\0"]}  # padded, as in some headers
    before = digest(recording.as_input().identity())
    for save in (recording.save, lambda: Recording.objects.bulk_update([recording], ["options"])):
        save()
        assert digest(Recording.objects.get().as_input().identity()) == before


def test_presets_names_differ_by_more_than_case_in_any_alphabet(owner):
    preset = save_preset(owner, "Überblick", {"analysis": "lateralization"})
    with pytest.raises(Conflict, match="already a preset"):
        save_preset(owner, "überblick", {"analysis": "lateralization"})
    rename_preset(preset, "ÜBERBLICK")


def test_a_page_that_is_reading_does_not_stop_a_write(transactional_db):
    Study.objects.bulk_create(Study(name=str(number)) for number in range(3))
    reading = Study.objects.iterator(chunk_size=1)
    next(reading)
    renamed = []

    def rename():
        renamed.append(Study.objects.update(name="Renamed"))
        connections.close_all()

    writer = threading.Thread(target=rename)
    writer.start()
    writer.join()
    reading.close()
    assert renamed == [3]
