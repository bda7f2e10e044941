"""Import in place, from the page and the API down to the worker."""

import shutil

import pytest
from django.urls import reverse

from sylvian import InputError
from sylvian_platform import server_folders
from sylvian_platform.models import Batch, Recording, RecordingFile, State
from sylvian_platform.services import uploads
from sylvian_workers.imports import batches
from tests.support.imports import events, fif, labels, run_batch, verdicts, wav
from tests.support.zips import zipped


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def state_of(folder):
    found = {path: path.lstat() for path in folder.rglob("*")}
    return {p: (s.st_mode, s.st_nlink, s.st_mtime_ns, s.st_ctime_ns) for p, s in found.items()}


@pytest.fixture
def lab(tmp_path, monkeypatch, no_children):
    write(tmp_path, {"lab/a/sub-01_raw.fif": fif(), "lab-private/sub-09_raw.fif": fif(9)})
    monkeypatch.setenv("SYLVIAN_IMPORT_FOLDERS", f"meg={tmp_path / 'lab'}")
    return tmp_path / "lab"


@pytest.fixture
def page(study):
    return reverse("data-server-folders", args=[study.pk])


@pytest.fixture
def take(study, analyst):
    return lambda place: run_batch(uploads.import_in_place(study, analyst, place))


def test_roles(page, check_roles, lab, study, api_of, viewer, outsider):
    check_roles(f"{page}?folder=meg")
    check_roles(f"{page}?folder=meg", "post")
    assert Batch.objects.count() == 1  # the second request found the first one's batch
    for user in (viewer, outsider):
        for method, body in (("GET", None), ("POST", {"folder": "meg"})):
            answer = api_of(user)(method, f"/studies/{study.pk}/server-folders", body)
            assert answer.status_code == 404


def test_with_no_folders_the_page_says_how_to_allow_them(page, client_of, analyst, monkeypatch):
    monkeypatch.delenv("SYLVIAN_IMPORT_FOLDERS", raising=False)
    assert "SYLVIAN_IMPORT_FOLDERS=" in client_of(analyst).get(page).text
    assert client_of(analyst).post(f"{page}?folder=meg").status_code == 404


def test_the_setting(monkeypatch):
    monkeypatch.setenv("SYLVIAN_IMPORT_FOLDERS", "meg=/no/a,b, old eeg=/no/c:x=/no/d")
    found = {name: str(path) for name, path in server_folders.named_folders().items()}
    assert found == {"meg": "/no/a,b", "old eeg": "/no/c", "x": "/no/d"}
    for bad in ("/no/a", "meg=relative", "a=/no/a,a=/no/b", "a/b=/no/a"):
        monkeypatch.setenv("SYLVIAN_IMPORT_FOLDERS", bad)
        with pytest.raises(InputError, match="meg=/data/meg"):
            server_folders.named_folders()


def test_the_page_shows_names_as_text_and_no_server_path(page, client_of, analyst, lab, tmp_path):
    write(lab, {"a/<b>&x/f": b"", "a/.hidden": b""})
    (lab / "a" / "way-out").symlink_to(tmp_path / "lab-private")
    text = client_of(analyst).get(page, {"folder": "meg/a"}).text
    assert "&lt;b&gt;&amp;x" in text and "sub-01_raw.fif" in text and "1 more cannot" in text
    assert not any(word in text for word in ("<b>", "way-out", ".hidden", str(tmp_path)))


def test_nothing_outside_is_listed_or_imported(page, client_of, analyst, lab, study, api_of):
    private = lab.with_name("lab-private")
    (lab / "way-out").symlink_to(private)
    client, api = client_of(analyst), api_of(analyst)
    places = ["meg/../lab-private", "meg/way-out", f"meg/{private}", str(private), "lab-private"]
    for place in (*places, "meg/a/sub-01_raw.fif", "meg/\0", "meg/" + "x" * 300):
        answer = client.get(page, {"folder": place})
        assert answer.status_code == 404 and "sub-09" not in answer.text
        answer = api("POST", f"/studies/{study.pk}/server-folders", {"folder": place})
        assert answer.status_code == 400
    assert not Batch.objects.exists()


def test_files_are_linked_and_never_changed(lab, study, analyst, api_of):
    others = {"a/sub-02_raw.fif": b"", "a/notes.md": b"x", "a/sub-03.zip": zipped({"a.wav": wav()})}
    write(lab, others)
    before, api = state_of(lab), api_of(analyst)
    listed = api("GET", f"/studies/{study.pk}/server-folders?folder=meg").json()
    assert listed == {"folders": ["a"], "files": {}, "n_left_out": 0}
    api("POST", f"/studies/{study.pk}/server-folders", {"folder": "meg/a"})
    got = run_batch(batch := Batch.objects.get())
    assert list(verdicts(got).values()) == ["unused", "imported", "failed", "imported", "imported"]
    assert str(lab) not in api("GET", f"/batches/{batch.pk}").text
    recording = Recording.objects.with_signals().get()
    assert recording.as_input().path.readlink() == lab / "a/sub-01_raw.fif"
    assert recording.files.get().origin == str(lab / "a/sub-01_raw.fif")
    uploads.discard_held(batch)
    assert state_of(lab) == before


def test_links_are_followed_only_inside_the_named_folder(lab, take):
    write(lab, {"b/blob": fif(2)})
    private = lab.with_name("lab-private")
    links = {"sub-02_raw.fif": "../b/blob", "loop": "..", "out": private, "gone.fif": "nothing"}
    for name, target in (links | {"sub-09_raw.fif": private / "sub-09_raw.fif"}).items():
        (lab / "a" / name).symlink_to(target)
    failed = [path for path, verdict in verdicts(take("meg/a")).items() if verdict == "failed"]
    assert failed == ["meg/a/gone.fif", "meg/a/out", "meg/a/sub-09_raw.fif"]
    assert labels() == [("01", "sub-01_raw.fif"), ("02", "sub-02_raw.fif")]


def test_the_data_folder_is_never_imported(lab, take, data_folder, monkeypatch, tmp_path):
    write(data_folder, {"studies/9/sub-07_raw.fif": fif(7)})
    (lab / "own").symlink_to(data_folder / "studies")
    monkeypatch.setenv("SYLVIAN_IMPORT_FOLDERS", f"all={tmp_path},own={data_folder / 'studies'}")
    assert server_folders.listing("all").folders == ["lab", "lab-private"]
    for place in ("own", f"all/{data_folder.name}/studies", "all/lab/own"):
        with pytest.raises(InputError, match="not a folder that can be imported"):
            take(place)
    assert not any("sub-07" in path for path in take("all"))


def test_the_worker_checks_again(lab, study, analyst, monkeypatch):
    batch = uploads.import_in_place(study, analyst, "meg/a")

    def swap_the_file(*_):
        (lab / "a/sub-01_raw.fif").unlink()
        (lab / "a/sub-01_raw.fif").symlink_to(lab.with_name("lab-private") / "sub-09_raw.fif")

    monkeypatch.setattr(batches, "unpack_zips", swap_the_file)  # after the folder was listed
    assert set(verdicts(run_batch(batch)).values()) == {"failed"}
    batch = uploads.import_in_place(study, analyst, "meg/a")
    monkeypatch.delenv("SYLVIAN_IMPORT_FOLDERS")
    with pytest.raises(InputError, match="not a folder that can be imported"):
        run_batch(batch)
    assert not Recording.objects.exists() and Batch.objects.last().state == State.DONE


def test_importing_again_takes_what_is_new_changed_or_moved(lab, take):
    take("meg/a")
    assert set(verdicts(take("meg")).values()) == {"duplicate"}
    write(lab, {"a/sub-01_raw.fif": fif(1), "a/sub-01_events.tsv": events()})
    take("meg/a")
    shutil.move(lab / "a", lab / "moved")
    take("meg/moved")
    [recording] = Recording.objects.current()
    assert recording.as_input().path.read_bytes() == fif(1)
    assert recording.contents.events == {"pa": 1}
    assert not RecordingFile.objects.filter(origin="")
