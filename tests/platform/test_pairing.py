import shutil

import pytest
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from sylvian import InputError
from sylvian_platform import pairing, schema
from sylvian_platform.data_folder import read_note, write_note
from sylvian_platform.models import Installation, Recording, Study


@pytest.fixture
def paired(db, data_folder, monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgresql:///named")
    pairing.require_pair()
    pairing.pair()
    pairing.require_server_match()
    return data_folder


@pytest.mark.parametrize("note", ["", "another"])
def test_another_folder_is_refused(paired, note):
    write_note("identity", note)
    with pytest.raises(InputError, match="does not belong to the data folder"):
        pairing.require_pair()
    with pytest.raises(InputError, match="not the data folder of this database's server"):
        pairing.require_server_match()


def test_a_server_may_move_its_folder_and_workers_must_follow(
    paired, tmp_path_factory, monkeypatch
):
    moved = shutil.copytree(paired, tmp_path_factory.mktemp("moved") / "data")
    monkeypatch.setenv("SYLVIAN_DATA_DIR", str(moved))
    with pytest.raises(InputError, match="same path"):
        pairing.require_server_match()
    pairing.require_pair()
    pairing.record_server()
    pairing.require_server_match()


def test_a_worker_may_reach_the_servers_path_by_a_link(paired, tmp_path_factory):
    link = tmp_path_factory.mktemp("server") / "data"
    Installation.objects.update(folder=str(link))
    with pytest.raises(InputError, match="same path"):
        pairing.require_server_match()
    link.symlink_to(paired)
    pairing.require_server_match()


def test_a_new_database_is_refused_for_a_folder_with_studies(paired, monkeypatch):
    monkeypatch.setattr(connection.introspection, "table_names", list)
    pairing.require_pair()
    (paired / "studies/1").mkdir(parents=True)
    with pytest.raises(InputError, match=r"mixed up.*restore a backup"):
        pairing.require_pair()
    (paired / "sylvian.sqlite3").touch()
    with pytest.raises(InputError, match="Run 'sylvian database move' first"):
        pairing.require_pair()


def test_a_pair_with_no_identity_is_known_by_its_recordings(paired):
    Installation.objects.all().delete()
    (paired / "identity").unlink()
    recording = Recording.objects.create(study=Study.objects.create(name="Old"))
    recording.folder.with_name("of-another-lab").mkdir(parents=True)
    with pytest.raises(InputError, match="mixed up"):
        pairing.require_pair()
    recording.folder.mkdir()
    pairing.require_pair()
    pairing.pair()
    assert Installation.objects.get().identity == read_note("identity") != ""


def test_a_worker_of_another_version_is_refused(paired):
    Installation.objects.update(version="0.1.0")
    with pytest.raises(InputError, match=r"last ran Sylvian 0\.1\.0"):
        pairing.require_server_match()


def test_a_worker_refuses_an_unmigrated_database(paired):
    applied = MigrationRecorder(connection).migration_qs.filter(app="sylvian_platform")
    applied.latest("name").delete()
    with pytest.raises(InputError, match="start 'sylvian serve' first"):
        pairing.require_server_match()


@pytest.mark.parametrize("start", [schema.migrate, pairing.require_server_match])
def test_nobody_runs_on_a_newer_database(paired, start):
    MigrationRecorder(connection).record_applied("sylvian_platform", "9999_later")
    with pytest.raises(InputError, match="A newer Sylvian"):
        start()
