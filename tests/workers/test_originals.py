"""Files that are read in place are never changed, and never swapped for others."""

import errno
import os

import pytest

from sylvian_platform.broker import Lane
from sylvian_platform.models import Analysis, Assessment, Recording
from sylvian_platform.services.analyses import queue_analysis
from sylvian_platform.services.uploads import import_in_place
from sylvian_workers.imports import reading
from sylvian_workers.work import Worker
from tests.support import sensors
from tests.support.imports import fif, queue, run_batch


@pytest.fixture
def lab(tmp_path, monkeypatch, no_children):
    (tmp_path / "lab").mkdir()
    monkeypatch.setenv("SYLVIAN_IMPORT_FOLDERS", f"lab={tmp_path / 'lab'}")
    return tmp_path / "lab"


def test_bytes_sent_to_a_held_original_do_not_touch_it(lab, study, analyst, api_of):
    original = lab / "notes.md"
    original.write_text("x")
    os.utime(original, (0, 0))
    [upload] = run_batch(import_in_place(study, analyst, "lab")).values()

    def send():
        headers = {"Tus-Resumable": "1.0.0", "Upload-Offset": "0"}
        address, kind = f"/api/v1/uploads/{upload.pk}", "application/offset+octet-stream"
        return api_of(analyst).client.patch(address, b"y", kind, headers=headers).status_code

    assert send() == 409 and original.stat().st_mtime == 0
    original.unlink()
    assert send() == 409 and not original.exists()


def test_no_job_follows_an_original_that_became_a_link(lab, study, analyst, tmp_path, no_children):
    original = sensors.save(sensors.make_raw(1, trials=12), lab)
    sensors.save(sensors.make_raw(2, trials=12), lab, "02")
    run_batch(import_in_place(study, analyst, "lab"))
    original.rename(tmp_path / "elsewhere")
    original.symlink_to(tmp_path / "elsewhere")
    queue_analysis(study, None, sensors.RECIPE)
    no_children.clear()
    Worker().run_next(Lane.ANALYSES)
    Analysis.objects.update(state="cancelled")
    Worker().run_next(Lane.IMPORTS)
    assert no_children == []
    for job in (Analysis.objects.get().steps.first(), Assessment.objects.earliest("pk")):
        assert "no longer the file that it was" in job.error

    original.unlink()
    (tmp_path / "elsewhere").rename(original)
    uploads = run_batch(import_in_place(study, analyst, "lab")).values()
    assert {each.verdict for each in uploads} == {"duplicate"} and Recording.objects.count() == 2


def test_a_full_disk_is_named_and_the_files_are_kept(study, analyst, no_children, monkeypatch):
    def no_room(stored, link):
        raise OSError(errno.ENOSPC, "No space left on device", str(link))

    monkeypatch.setattr(reading, "_link", no_room)
    batch = queue(study, analyst, {"sub-01_raw.fif": fif()})
    Worker().run_next(Lane.IMPORTS)
    upload = batch.uploads.get()
    assert upload.message.startswith("The server's disk is full") and upload.file.exists()
