"""Disk use as measured, and quotas where room is asked for."""

import zipfile

import pytest

from sylvian.bids.plan import ExportOptions
from sylvian.errors import InputError
from sylvian_platform.errors import NoRoom
from sylvian_platform.models import State, Verdict
from sylvian_platform.services import disk_use, uploads
from sylvian_platform.services.analyses import cancel_analysis, queue_analysis
from sylvian_platform.services.disk_use import due_for_measuring, freeing, measure
from sylvian_platform.services.exports import delete_export, queue_export
from sylvian_platform.services.purging import purge
from sylvian_platform.services.quotas import SETTING, default_quota, set_quota, storage_of
from sylvian_platform.services.selections import Selection
from sylvian_platform.services.trash import move_to_trash
from tests.support import sensors
from tests.support.jobs import import_files
from tests.support.operations import add_step, cache_entry, keep_house, put


def limit(study, size):
    set_quota(study, size / 10**9)


@pytest.fixture
def recording_file(tmp_path):
    return sensors.save(sensors.make_raw(1, trials=12), tmp_path / "cohort")


def test_hard_links_count_once_and_files_elsewhere_never(study, tmp_path):
    stored = put(study.folder / "recordings/a/raw.fif", 1000)
    outside = put(tmp_path / "server/raw.fif", 50_000)
    (stored.parent / "in-place.fif").symlink_to(outside)
    (stored.parent / "folder").symlink_to(outside.parent)
    put(study.folder / "uploads/7/1", 200).with_name("2").hardlink_to(stored)
    put(study.folder / "results/1/summary.json", 30)
    put(study.folder / "exports/1.zip", 4)
    first, second = cache_entry(study, "a", 500), cache_entry(study, "b", 60)
    (second / "shared").hardlink_to(first / "step.json")
    (second / "raw").hardlink_to(stored)
    keep_house()
    found = storage_of(study)
    parts = {"recordings": 1000, "uploads": 200, "results": 30, "cache": 560, "other": 4}
    assert (found.parts, found.used, found.reclaimable) == (parts, 1794, 560)
    assert not due_for_measuring().exists()


def test_open_uploads_share_the_quota_and_can_always_be_finished(study, analyst):
    limit(study, 1000)
    first = uploads.open_batch(study, analyst, [("a.fif", 600)])
    with pytest.raises(NoRoom, match="needs 401 B, but the study has 400 B left of its quota"):
        uploads.open_batch(study, analyst, [("b.fif", 401)])
    second = uploads.open_batch(study, analyst, [("b.fif", 400)])
    limit(study, 0)
    assert uploads.open_batch(study, analyst, [("a.fif", 600)]) == first
    uploads.append(first.uploads.get(), 0, 600, [b"x" * 600])
    measure(study)
    assert storage_of(study).used == 1000
    uploads.discard_batch(second)
    assert storage_of(study).used == 600


def test_an_import_counts_once_before_and_after_it_is_measured(
    study, analyst, recording_file, no_children
):
    measure(study)
    import_files(study, analyst, {recording_file.name: recording_file})
    size = recording_file.stat().st_size
    assert storage_of(study).used == size
    assert study in due_for_measuring()
    keep_house()
    found = storage_of(study)
    assert (found.parts["recordings"], found.parts["uploads"], found.reserved) == (size, 0, 0)

    limit(study, size)
    with pytest.raises(NoRoom, match="The analysis needs"):
        queue_analysis(study, analyst, sensors.RECIPE)
    with pytest.raises(NoRoom, match="The export needs"):
        queue_export(study, analyst, ExportOptions())
    assert not study.analyses.exists() and not study.exports.exists()

    limit(study, 0)
    everything = Selection(recordings=[study.recordings.get().pk])
    move_to_trash(study, analyst, everything)
    purge(study, everything)
    assert storage_of(study).parts["recordings"] == 0


def test_a_zip_past_the_quota_is_kept_packed_and_can_be_discarded(
    study, analyst, tmp_path, no_children
):
    path = tmp_path / "data.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("notes.txt", "".join(f"line {n}\n" for n in range(2000)))
    limit(study, path.stat().st_size + 100)
    upload = import_files(study, analyst, {path.name: path})[path.name]
    assert upload.verdict == Verdict.FAILED and "quota" in upload.message
    assert upload.file.read_bytes() == path.read_bytes()
    measure(study)
    assert storage_of(study).used == path.stat().st_size
    limit(study, 0)
    uploads.discard_held(upload.batch)
    assert storage_of(study).used == 0


def test_exports_and_steps_in_hand_are_reserved(study):
    study.exports.create(state=State.QUEUED, size=70)
    study.exports.create(state=State.FAILED, size=500)
    step = add_step(study, of=State.RUNNING, state=State.WAITING, disk=3)
    measure(study)
    assert storage_of(study).used == 73
    cancel_analysis(step.analysis)
    assert storage_of(study).used == 70


def test_a_deleted_export_is_free_at_once(study):
    export = study.exports.create(state=State.DONE)
    put(export.file, 70)
    measure(study)
    assert storage_of(study).used == 70
    delete_export(export)
    assert storage_of(study).used == 0


def test_what_is_deleted_during_a_walk_is_not_counted_again(study, monkeypatch):
    file = put(study.folder / "recordings/a/raw.fif", 1000)
    measure(study)

    def delete_meanwhile(study):
        with freeing(study.pk, [file.parent]):
            file.unlink()
        return 0

    monkeypatch.setattr(disk_use, "reclaimable", delete_meanwhile)
    measure(study)
    assert storage_of(study).used == 0
    assert study in due_for_measuring()


def test_a_study_has_the_default_until_it_has_its_own(study, monkeypatch):
    assert storage_of(study).quota is None
    monkeypatch.setenv(SETTING, "2.5")
    assert storage_of(study).quota == 2_500_000_000
    set_quota(study, "0")
    assert storage_of(study).quota == 0
    set_quota(study, " ")
    assert storage_of(study).quota == 2_500_000_000


@pytest.mark.parametrize("text", ["-1", "nan", "inf", "1e30", "5 GB"])
def test_a_bad_default_is_refused(text, monkeypatch):
    monkeypatch.setenv(SETTING, text)
    with pytest.raises(InputError, match=f"{SETTING} must be a number of gigabytes"):
        default_quota()
