import pytest

from sylvian import disk
from sylvian.engine.child import ChildFailed, ChildStopped
from sylvian.io import import_limits
from sylvian_platform.models import Batch, Recording, State
from sylvian_platform.services import upload_checks, uploads
from sylvian_workers import zips_in_child
from tests.support.imports import events, fif, labels, queue, run_batch, verdicts, wav
from tests.support.zips import altered, link, zipped


@pytest.fixture
def send(study, analyst, no_children):
    return lambda files: run_batch(queue(study, analyst, files))


def test_the_zip_and_each_member_get_a_verdict(send, api_of, analyst):
    members = {"sub-01_raw.fif": fif(), "sub-02_raw.fif": fif(1), "notes.md": b"x"}
    data = zipped(members | {"../out.fif": fif(2), link("link.fif"): b"../x"})
    got = send({"s.zip": altered(data, "sub-02_raw.fif", crc=1), "cut.zip": data[:500]})
    assert verdicts(got) == {
        "s.zip": "imported",
        "cut.zip": "failed",
        "s/sub-01_raw.fif": "imported",
        "s/sub-02_raw.fif": "failed",
        "s/notes.md": "unused",
        "s/../out.fif": "failed",
        "s/link.fif": "failed",
    }
    assert Recording.objects.get().as_input().path.read_bytes() == fif()
    batch = Batch.objects.get()
    assert set(batch.folder.iterdir()) == {got["cut.zip"].file, got["s/notes.md"].file}
    listed = api_of(analyst)("GET", f"/batches/{batch.pk}").json()["files"]
    assert [file["zip"] for file in listed] == [None] * 2 + ["s.zip"] * 5


def test_one_zip_for_each_subject_with_the_same_names_inside(send):
    each = {f"sub-0{n}.zip": zipped({"meg/raw.fif": fif(n), "cue.wav": wav()}) for n in (1, 2)}
    deep = zipped({"deeper.zip": zipped({"raw.fif": fif(3)})})
    got = send({"all.zip": zipped(each | {"deep.zip": deep})})
    assert labels() == [(s, name) for s in ("01", "02") for name in ("cue.wav", "raw.fif")]
    assert "zip inside a zip" in got["all/deep/deeper.zip"].message
    assert (got["all.zip"].verdict, got["all/deep.zip"].verdict) == ("imported", "unused")
    assert set(verdicts(send(each)).values()) == {"duplicate"}


def test_a_damaged_member_is_missed_and_its_companions_go_to_no_other(send):
    pair = zipped({"sub-01_raw.fif": fif(), "sub-01_events.tsv": events()})
    got = send({"a.zip": altered(pair, "sub-01_events.tsv", crc=1)})
    assert "without its events file" in got["a/sub-01_raw.fif"].recording.contents.warnings[-1]
    two = zipped({"anna.fif": fif(1), "bob.fif": fif(2), "events.tsv": events()})
    got = send({"b.zip": altered(two, "anna.fif", crc=1)})
    assert got["b/bob.fif"].recording.contents.events == {} and got["b/events.tsv"].verdict


def test_a_zip_beside_its_own_folder_overwrites_nothing(send):
    send({"s/raw.fif": fif(0), "s.zip": zipped({"s/raw.fif": fif(1)})})
    stored = {each.as_input().path.read_bytes() for each in Recording.objects.current()}
    assert stored == {fif(0), fif(1)}


def test_zips_among_a_datasets_originals_stay_packed(send):
    got = send({"b/sub-01_raw.fif": fif(), "b/sourcedata/mri.zip": zipped({"a": b"1"})})
    assert list(verdicts(got).values()) == ["imported", "unused"]


def test_the_inside_of_a_ctf_folder(send, shared_data):
    files = (shared_data / "ctf" / "somMDYO-18av.ds").iterdir()
    got = send({"sub-04.zip": zipped({file.name: file.read_bytes() for file in files}, 0)})
    assert set(verdicts(got).values()) == {"imported"}
    assert labels() == [("04", "somMDYO-18av.ds")]


def test_the_limits_hold_for_all_zips_together(send, monkeypatch):
    monkeypatch.setattr(import_limits, "MAX_UNPACKED_BYTES", 150)
    got = send({name: zipped({"notes.md": b"x" * 100}) for name in ("a.zip", "b.zip")})
    assert verdicts(got) == {"a.zip": "unused", "b.zip": "failed", "a/notes.md": "unused"}


def test_a_zip_that_found_no_room_can_be_tried_again(study, analyst, no_children, monkeypatch):
    batch = queue(study, analyst, {"a.zip": zipped({"a.wav": wav()})})
    monkeypatch.setattr(disk, "RESERVE_BYTES", upload_checks.room() * 2)
    [failed] = run_batch(batch).values()
    assert "has room for 0 MB" in failed.message
    monkeypatch.setattr(disk, "RESERVE_BYTES", 0)
    uploads.import_again([failed], {})
    assert set(verdicts(run_batch(failed.batch)).values()) == {"imported"}


def test_unpacking_outlasts_a_restart_and_a_crash(study, analyst, no_children, monkeypatch):
    batch = queue(study, analyst, {f"sub-{n}.zip": zipped({"a.wav": wav()}) for n in "123"})
    monkeypatch.setattr(zips_in_child, "_ENOUGH_FILES", 1)
    unpack, troubles = zips_in_child.unpack, [ChildStopped(), *[ChildFailed("It died.")] * 2]

    def in_trouble(zips, **rest):
        outcomes = unpack(zips, **rest)
        if zips[0]["path"] == "sub-2.zip":
            raise troubles.pop(0)
        return outcomes

    monkeypatch.setattr(zips_in_child, "unpack", in_trouble)
    with pytest.raises(ChildStopped):
        run_batch(batch)
    assert not batch.uploads.get(path="sub-1.zip").file.exists()
    Batch.objects.update(state=State.QUEUED)
    assert list(verdicts(run_batch(batch)).values()).count("failed") == 1
    assert labels() == [("1", "a.wav"), ("3", "a.wav")] and batch.uploads.count() == 5


def test_members_listed_before_a_restart_are_not_listed_twice(study, analyst, no_children):
    batch = queue(study, analyst, {"a.zip": zipped({"a.wav": wav(1), "b.wav": wav(2)})})
    batch.uploads.create(archive=batch.uploads.get(), path="a/a.wav", size=1)
    assert set(verdicts(run_batch(batch)).values()) == {"imported"} and batch.uploads.count() == 3
