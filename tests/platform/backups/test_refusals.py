import hashlib
import random
import tarfile
from pathlib import Path

import pytest
from django.db import connection

from sylvian.errors import InputError
from sylvian_frontend.cli import main
from sylvian_platform import data_folder
from sylvian_platform.backups import archive, backing_up, marks, restoring
from sylvian_platform.backups.backing_up import back_up
from sylvian_platform.backups.restoring import restore
from tests.support.installs import Install, flip_byte

SMALL = Path(__file__).with_name("format-1.tar")


@pytest.fixture
def refused(tmp_path):
    def check(path, message):
        with Install(tmp_path / "new").used() as new, pytest.raises(InputError, match=message):
            restore(path)
        assert not new.folder.exists()

    return check


def rewritten(path, add=lambda writer: None, **changes):
    """A well-sealed archive with the small one's database."""
    with SMALL.open("rb") as source, path.open("wb") as stream:
        reader, writer = archive.Reader(source), archive.Writer(stream)
        writer.add_text(archive.HEADER, reader.header.model_copy(update=changes).model_dump_json())
        rows = b"".join(reader.content(reader.database))
        writer.add(archive.DATABASE, len(rows), [rows])
        writer.manifest.sha256[archive.DATABASE] = hashlib.sha256(rows).hexdigest()
        add(writer)
        writer.finish()
    return path


def test_any_flipped_byte_and_any_cut_is_noticed(tmp_path):
    def read_all(content):
        (tmp_path / "b.tar").write_bytes(content)
        with (tmp_path / "b.tar").open("rb") as stream:
            reader = archive.Reader(stream)
            return [[*reader.content(m)] for m in (reader.database, *reader.files) if m.isreg()]

    whole = SMALL.read_bytes()
    assert read_all(whole)
    for at in [0, len(whole) - 1, *random.Random(1).sample(range(len(whole)), 150)]:
        for content in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :]):
            with pytest.raises(InputError, match=r"is damaged|is not an archive"):
                read_all(content)


def test_an_altered_file_leaves_nothing_behind(refused, tmp_path):
    (path := tmp_path / "b.tar").write_bytes(SMALL.read_bytes())
    with tarfile.open(path) as tar:
        member = tar.getmember("data/secret-key")
    flip_byte(path, member.offset_data)
    refused(path, "data/secret-key does not match its checksum")


def test_foreign_and_newer_archives(refused, tmp_path):
    path = tmp_path / "b.tar"
    refused(path, "There is no file")
    with tarfile.open(path, "w") as tar:
        tar.add(__file__, "notes.txt")
    refused(path, "is not an archive that 'sylvian backup' wrote")
    refused(rewritten(path, version=2), "has format 2, but this Sylvian reads up to format 1")
    refused(rewritten(path, data_format=2), "from a newer Sylvian")
    refused(rewritten(path, migrations=[("sylvian_platform", "9999_x")]), "from a newer Sylvian")


@pytest.mark.parametrize(
    "name", ["data/studies/../../out", "data/{tmp}/out", "{tmp}/out", "data/sylvian.sqlite3"]
)
def test_members_that_would_land_elsewhere(refused, tmp_path, name):
    path = rewritten(tmp_path / "b.tar", lambda w: w.add_text(name.format(tmp=tmp_path), "text"))
    refused(path, "has no place among the files")
    assert not (tmp_path / "out").exists()


def test_links_lead_nothing_out_of_the_folder(refused, tmp_path):
    def through_a_link(writer):
        writer.add_link("data/studies/1/recordings/a/b", str(tmp_path), symbolic=True)
        writer.add_text("data/studies/1/recordings/a/b/out", "text")

    def second_name(writer):
        writer.add_link("data/studies/1/out", "data/../b.tar", symbolic=False)

    for add in (through_a_link, second_name):
        refused(rewritten(tmp_path / "b.tar", add), "has no place among the files")
    assert not (tmp_path / "out").exists()


def test_too_little_room(refused, lab, monkeypatch, tmp_path):
    for module in (restoring, backing_up):
        monkeypatch.setattr(module, "room_in", lambda _: 100)
    refused(SMALL, "The restore needs .* has room for 100 B")
    with lab.used(), pytest.raises(InputError, match=r"The backup needs .* has room for 100 B"):
        back_up(tmp_path / "b.tar")
    assert list(tmp_path.iterdir()) == []


def test_never_over_existing_data(lab, lab_on_postgresql, tmp_path):
    before = lab.files()
    with lab.used(), pytest.raises(InputError, match=r"data folder .* is not empty"):
        restore(SMALL)
    assert lab.files() == before
    with Install(tmp_path / "new", lab_on_postgresql.url).used() as new:
        with pytest.raises(InputError, match="The database is not empty"):
            restore(SMALL)
        assert not new.folder.exists()


def test_a_late_failure_leaves_postgresql_empty(postgresql_server, monkeypatch, tmp_path):
    def interrupted(_):
        with pytest.raises(InputError, match="has not finished"):
            data_folder.prepare()
        raise KeyboardInterrupt

    monkeypatch.setattr(restoring, "resume", interrupted)
    with Install(tmp_path, postgresql_server.create()).used():
        (tmp_path / marks.RESTORING).touch()  # as a killed restore leaves it
        (tmp_path / "secret-key").touch()
        with pytest.raises(KeyboardInterrupt):
            restore(SMALL)
        assert connection.introspection.table_names() == []
    assert list(tmp_path.iterdir()) == []


def test_places_where_no_backup_is_written(lab, tmp_path):
    (tmp_path / "thesis.tex").write_text("Chapter 1")
    with lab.used():
        for path, message in {
            lab.folder / "b.tar": "inside the data folder",
            tmp_path / "absent" / "b.tar": "There is no folder",
            tmp_path / "thesis.tex": "is not an earlier backup",
            tmp_path: "is not an earlier backup",
        }.items():
            with pytest.raises(InputError, match=message):
                back_up(path)
        with data_folder.locked("backup"), pytest.raises(InputError, match="Another backup"):
            back_up(tmp_path / "b.tar")


@pytest.mark.parametrize("command", [["backup", "b.tar"], ["verify"]])
def test_a_mistyped_data_folder_is_not_made(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SYLVIAN_DATA_DIR", str(tmp_path / "typo"))
    assert main(command) == 2
    assert "There is no Sylvian data in" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
