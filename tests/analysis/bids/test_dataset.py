import errno
import zipfile

import pytest

from sylvian import InputError
from sylvian.bids import brainvision, recording
from sylvian.bids.archive import move_into_zip
from sylvian.bids.dataset import write_dataset
from sylvian.bids.plan import plan_export
from sylvian.io.dataset import scan
from tests.support.recordings import make_raw, save


@pytest.fixture
def plan(tmp_path):
    for seed in (1, 2):
        save(make_raw(seed=seed, triggers=[(100, 1, 5)]), tmp_path / f"in/sub-0{seed}_raw.fif")
    return plan_export(scan(tmp_path / "in"))


def test_a_changed_original_fails_alone_and_leaves_nothing(plan, tmp_path):
    save(make_raw(seed=3), tmp_path / "in/sub-01_raw.fif", overwrite=True)
    progress = []
    report = write_dataset(plan, tmp_path / "out", progress.append)
    assert [(each.subject, "has changed" in each.reason) for each in report.failed] == [
        ("01", True)
    ]
    assert [path.name for path in (tmp_path / "out").iterdir() if path.is_dir()] == ["sub-02"]
    assert (tmp_path / "out/participants.tsv").read_text() == "participant_id\nsub-02\n"
    assert progress[-1] == pytest.approx(1)


def test_a_copy_with_one_wrong_sample_is_caught(plan, tmp_path, monkeypatch):
    write = brainvision.write_raw

    def faulty(*arguments):
        files = write(*arguments)
        with files[1].open("r+b") as samples:
            samples.seek(16 * 500)
            samples.write(bytes(4))
        return files

    monkeypatch.setattr(brainvision, "write_raw", faulty)
    with pytest.raises(InputError, match=r"No recording could be written.*same signals"):
        write_dataset(plan, tmp_path / "out")


def test_a_copy_whose_events_are_one_sample_late_is_caught(plan, tmp_path, monkeypatch):
    write = recording.write_events
    monkeypatch.setattr(recording, "write_events", lambda path, rows, _: write(path, rows, 99))
    with pytest.raises(InputError, match="same events"):
        write_dataset(plan, tmp_path / "out")


def test_a_full_disk_stops_the_export(plan, tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(brainvision, "write_raw", full)
    with pytest.raises(InputError, match="The disk is full"):
        write_dataset(plan, tmp_path / "out")
    monkeypatch.setattr("sylvian.disk.RESERVE_BYTES", 2**62)
    with pytest.raises(InputError, match="the disk has room for 0 MB"):
        write_dataset(plan, tmp_path / "out")


def test_the_zip_has_no_times_and_takes_large_files(tmp_path, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 100)
    (tmp_path / "root/a").mkdir(parents=True)
    (tmp_path / "root/a/b").write_bytes(bytes(500))
    move_into_zip(tmp_path / "root", tmp_path / "a.zip", lambda done: None)
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        [member] = archive.infolist()
        assert archive.read("a/b") == bytes(500)
    assert (member.date_time[0], member.compress_type) == (1980, zipfile.ZIP_STORED)
    assert not (tmp_path / "root/a/b").exists()
