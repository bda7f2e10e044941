"""Each change is made to its end by another connection, at a fixed point of the backup."""

import errno
import hashlib
from pathlib import Path

import pytest

from sylvian.errors import InputError
from sylvian_platform import checksums
from sylvian_platform.backups import backing_up, capturing, verifying
from sylvian_platform.backups.backing_up import back_up
from sylvian_platform.errors import Incomplete
from sylvian_platform.models import Export, Recording, Study, Upload, User
from sylvian_platform.services import analyses, exports, purging, readings, trash, uploads
from tests.support import filled_study, imports
from tests.support.holdings import chosen
from tests.support.installs import archived, before_first_call
from tests.support.jobs import run_jobs

AFTER_SNAPSHOT = (capturing, "_hold")
WHILE_COPYING = (backing_up._Copier, "add")
at_either_point = pytest.mark.parametrize(
    "point", [AFTER_SNAPSHOT, WHILE_COPYING], ids=["after the snapshot", "while copying"]
)


@pytest.fixture
def disturbed(monkeypatch, tmp_path):
    """Back up, and check that rows and files agree."""

    def run(point, action):
        before_first_call(monkeypatch, *point, action)
        assert back_up(tmp_path / "b.tar").damage == []
        rows, files, manifest = archived(tmp_path / "b.tar")
        folders = {row["id"]: row["folder_name"].replace("-", "") for row in rows["recording"]}
        for row in (row for row in rows["recordingfile"] if not row["origin"]):
            content = files[f"studies/1/recordings/{folders[row['recording_id']]}/{row['path']}"]
            assert hashlib.sha256(content).hexdigest() == row["sha256"]

        def names(kind, depth=3):
            return {name.split("/")[depth] for name in files if name.split("/")[2] == kind}

        def ids(table, wanted, ending=""):
            return {f"{row['id']}{ending}" for row in rows[table] if wanted(row)}

        assert names("recordings") <= set(folders.values())
        assert names("results") == ids("analysis", lambda row: row["state"] == "done")
        assert names("exports") == ids("export", lambda row: row["state"] == "done", ".zip")
        assert names("uploads", 4) == ids(
            "upload", lambda row: row["received"] and (row["held"] or not row["verdict"])
        )
        return rows, files, manifest

    return run


def study_and_owner():
    return Study.objects.get(), User.objects.get(email="owner@example.org")


@at_either_point
def test_an_import_moves_its_uploads(own_lab, no_children, disturbed, point):
    batch = imports.queue(*study_and_owner(), {"sub-41_raw.fif": imports.fif(41)})
    rows, files, _ = disturbed(point, lambda: imports.run_batch(batch))
    assert rows["batch"][-1]["state"] == ("done" if point == AFTER_SNAPSHOT else "queued")
    assert list(files.values()).count(imports.fif(41)) == 1


@at_either_point
def test_the_trash_is_purged(own_lab, known, disturbed, point):
    recording = Recording.objects.get(pk=known["recording_id"][2])
    trash.move_to_trash(*study_and_owner(), chosen(recording))
    rows, _, _ = disturbed(point, lambda: purging.purge(recording.study, chosen(recording)))
    assert (recording.pk in [row["id"] for row in rows["recording"]]) == (point == WHILE_COPYING)
    assert not recording.folder.exists()
    assert not (own_lab.folder / "backup-in-progress").exists()


@at_either_point
def test_an_export_is_deleted(own_lab, disturbed, point):
    rows, _, _ = disturbed(point, lambda: exports.delete_export(Export.objects.get()))
    assert len(rows["export"]) == (point == WHILE_COPYING)


def test_a_result_is_published_and_a_reread_ends(own_lab, known, no_children, disturbed):
    first, cues, _, table, _ = (Recording.objects.get(pk=pk) for pk in known["recording_id"])
    analysis = analyses.queue_analysis(*study_and_owner(), filled_study.RECIPE, [table.pk])
    readings.undo_attachment("events", [first], cues)
    rows, _, _ = disturbed(AFTER_SNAPSHOT, run_jobs)
    assert (rows["analysis"][-1]["state"], rows["reread"][-1]["state"]) == ("queued", "queued")
    assert analysis.result_folder.is_dir()
    assert first.files.count() == 1


@at_either_point
def test_an_upload_grows(own_lab, disturbed, point):
    upload = Upload.objects.get(path="next.fif")
    _, files, _ = disturbed(point, lambda: uploads.append(upload, 4, 4, [b"more"]))
    assert files[str(upload.file.relative_to(own_lab.folder))] == b"half"


def test_an_upload_that_starts_again_is_marked_to_be_sent_again(own_lab, disturbed):
    upload = Upload.objects.get(path="next.fif")
    uploads.append(upload, 4, 996, [bytes(996)])

    def start_again():
        with pytest.raises(Incomplete):
            uploads.finish_batch(upload.batch, {"next.fif": checksums.combine("")})
        uploads.append(upload, 0, 2, [b"re"])

    _, _, manifest = disturbed(WHILE_COPYING, start_again)
    assert manifest["send_again"] == [upload.pk]


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_all_tables_are_of_one_moment_and_no_writer_waits(request, disturbed, database):
    name = "own_lab" if database == "sqlite" else "lab_on_postgresql"
    with request.getfixturevalue(name).used():
        rows, _, _ = disturbed(AFTER_SNAPSHOT, lambda: User.objects.create(email="late@x.org"))
        assert len(rows["user"]) == User.objects.count() - 1
        User.objects.get(email="late@x.org").delete()


def test_without_hard_links_a_deletion_fails_the_backup(own_lab, monkeypatch, tmp_path):
    def refuse(*_):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(Path, "hardlink_to", refuse)
    assert back_up(tmp_path / "quiet.tar").damage == []
    export = Export.objects.get()
    before_first_call(monkeypatch, *WHILE_COPYING, lambda: exports.delete_export(export))
    with pytest.raises(InputError, match=r"missing: studies/1/exports/1\.zip"):
        back_up(tmp_path / "busy.tar")


def test_verify_does_not_mistake_a_deletion_for_damage(own_lab, monkeypatch):
    export = Export.objects.get()
    before_first_call(monkeypatch, verifying, "_fault", lambda: exports.delete_export(export))
    assert verifying.verify().damage == []
    assert not export.file.exists()


def test_a_purge_frees_what_a_killed_backup_held(own_lab, known):
    recording = Recording.objects.get(pk=known["recording_id"][-1])
    (left := own_lab.folder / "backup-in-progress").mkdir()
    (left / "0").hardlink_to(next(recording.folder.iterdir()))
    purging.purge(recording.study, chosen(recording))
    assert not left.exists()
