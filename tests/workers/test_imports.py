import mne
import pytest

from sylvian import InputError
from sylvian.engine.child import ChildFailed
from sylvian_platform.models import Recording, Upload
from sylvian_platform.services.recordings import (
    correct_labels,
    remove_recording,
    set_reader_options,
)
from sylvian_workers import in_child
from tests.support import mantegna, sensors
from tests.support.jobs import import_files, run_jobs


@pytest.fixture
def send(study, analyst, no_children):
    def verdicts(files, **options):
        uploads = import_files(study, analyst, files, options)
        return {name: upload.verdict for name, upload in uploads.items()}

    return verdicts


@pytest.fixture
def fif(tmp_path):
    return [sensors.save(sensors.make_raw(n, trials=3), tmp_path, f"0{n}") for n in range(3)]


@pytest.fixture
def kit(shared_data):
    names = {".sqd": "test.sqd", ".mrk": "test_mrk.sqd", ".elp": "test.elp", ".hsp": "test.hsp"}
    return {suffix: shared_data / "kit-mne" / name for suffix, name in names.items()}


def current():
    return [(each.subject_label, each.name) for each in Recording.objects.current()]


def write(path, text):
    path.write_text(text)
    return path


def test_every_file_gets_a_verdict(send, fif, tmp_path):
    text, empty = write(tmp_path / "text", "not data"), write(tmp_path / "empty", "")
    expected = {
        "s/sub-01_task-a_raw.fif": (fif[0], "imported"),
        "s/sub-01_task-a_raw copy.fif": (fif[0], "duplicate"),
        "s/sub-02_raw.fif": (text, "failed"),
        "s/sub-03_raw.fif": (empty, "failed"),
        "s/sub-04.edf": (text, "failed"),
        "s/README": (empty, "unused"),
        "s/.DS_Store": (text, "unused"),
    }
    verdicts = send({name: path for name, (path, _) in expected.items()})
    assert sorted(verdicts.values()) == sorted(verdict for _, verdict in expected.values())
    for upload in Upload.objects.exclude(verdict="imported"):
        assert upload.message and "scratch" not in upload.message
    [recording] = Recording.objects.all()
    stored = recording.as_input().path
    assert stored.read_bytes() == fif[0].read_bytes() and not stored.stat().st_mode & 0o222


def test_the_same_content_never_counts_twice(send, fif):
    send({"sub-01_raw.fif": fif[0]})
    correct_labels(Recording.objects.get(), subject="07")
    for name in ("sub-01_raw.fif", "again/sub-01_run-2_raw.fif", "sub-07_raw.fif", "copy.fif"):
        assert send({name: fif[0]}) == {name: "duplicate"}
    assert current() == [("07", "sub-01_raw.fif")]
    remove_recording(Recording.objects.get())
    assert send({"sub-01_raw.fif": fif[0]}) == {"sub-01_raw.fif": "imported"}


def test_a_changed_file_replaces_its_namesake(send, fif):
    send({"sub-01_raw.fif": fif[0]})
    old = Recording.objects.get()
    correct_labels(old, task="covert")
    send({"cleaned/sub-01_raw.fif": fif[1]})
    [new] = Recording.objects.current()
    assert new.as_input().path.read_bytes() == fif[1].read_bytes() and new.task == "covert"
    assert old.as_input().path.read_bytes() == fif[0].read_bytes()
    assert "replaces" in Upload.objects.last().message


def test_runs_with_one_name_in_different_folders_are_both_kept(send, fif):
    send({"day1/sub-01_raw.fif": fif[0], "day2/sub-01_raw.fif": fif[1]})
    assert current() == [("01", "sub-01_raw.fif")] * 2


def test_a_nameless_file_is_never_merged_with_a_subject(send, fif):
    send({"raw.fif": fif[0]})
    send({"raw.fif": fif[1]})
    send({"sub-01_raw.fif": fif[2]})
    assert current() == [("03", "raw.fif"), ("02", "raw.fif"), ("01", "sub-01_raw.fif")]
    send({"sub-09_raw.fif": fif[0]})
    assert sorted(label for label, _ in current()) == ["01", "02", "09"]


@pytest.mark.parametrize("order", [[".sqd", ".mrk .elp", ".hsp"], [".mrk .hsp", ".elp", ".sqd"]])
def test_companions_may_come_in_any_order(send, kit, order):
    for suffixes in order:
        send({f"R01{suffix}": kit[suffix] for suffix in suffixes.split()})
    [recording] = Recording.objects.current()
    assert recording.contents.digitized and recording.files.count() == 4
    assert {upload.verdict for upload in Upload.objects.all()} == {"imported"}
    assert not any(upload.file.exists() for upload in Upload.objects.all())
    assert send({"R01.sqd": kit[".sqd"]}) == {"R01.sqd": "duplicate"}
    assert send({"R01.hsp": kit[".hsp"]}) == {"R01.hsp": "duplicate"}


def test_one_persons_head_shape_is_not_given_to_the_next(send, kit, shared_data):
    send({f"scan{suffix}": path for suffix, path in kit.items()})
    other = shared_data / "kit-con"
    assert send({"scan.hsp": other / "MQKIT_125.hsp"}) == {"scan.hsp": "unused"}
    send({"scan.sqd": other / "MQKIT_125_2sec.con"})
    first, second = Recording.objects.current()
    assert first.contents.digitized and not second.contents.digitized
    assert not {f.sha256 for f in first.files.all()} & {f.sha256 for f in second.files.all()}


def test_a_header_that_failed_is_read_when_its_samples_arrive(send, shared_data):
    for name, verdict in [("eeglab_data.set", "failed"), ("eeglab_data.fdt", "imported")]:
        assert send({name: shared_data / "eeglab" / name}) == {name: verdict}
    assert Recording.objects.get().contents.events == {"square": 80, "rt": 74}


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_split_parts_from_two_batches_make_one_recording(send, tmp_path, order):
    info = mne.create_info(100, 100.0, "eeg")
    raw = mne.io.RawArray([range(n, n + 4000) for n in range(100)], info, verbose="error")
    parts = raw.save(tmp_path / "sub-01_raw.fif", split_size="2MB", verbose="error")
    assert len(parts) == 2
    for index in order:
        send({parts[index].name: parts[index]})
    assert send({parts[1].name: parts[1]}) == {parts[1].name: "duplicate"}
    assert [each.contents.n_samples for each in Recording.objects.current()] == [4000]


def test_a_corrected_events_table_makes_a_new_version(send, fif, tmp_path):
    stem = "bids/sub-01/eeg/sub-01_task-a"
    header = "onset\tduration\ttrial_type\n"
    events = write(tmp_path / "events", f"{header}1\t0\tpa\n")
    send({f"{stem}_eeg.fif": fif[0], f"{stem}_events.tsv": events})
    send({f"{stem}_events.tsv": write(events, f"{header}1\t0\tta\n2\t0\tta\n")})
    assert [each.contents.events for each in Recording.objects.current()] == [{"ta": 2}]


def test_a_crash_costs_only_the_file_that_caused_it(send, fif, monkeypatch):
    read_groups = in_child.read_groups

    def die_on_the_second_subject(groups):
        for each in groups:
            if each["group"]["subject"] == "01":
                raise ChildFailed("The process ended without an answer.")
            read_groups([each])

    monkeypatch.setattr(in_child, "read_groups", die_on_the_second_subject)
    verdicts = send({path.name: path for path in fif})
    assert list(verdicts.values()) == ["imported", "failed", "imported"]


def test_options_given_with_a_batch_reach_the_readers_that_have_them(send, kit, fif):
    files = {"sub-01.sqd": kit[".sqd"], "sub-02_raw.fif": fif[0]}
    with pytest.raises(InputError, match="Did you mean 'slope'"):
        send(files, slop="+")
    send(files)
    assert list(send(files, slope="+").values()) == ["imported", "duplicate"]
    assert list(send(files).values()) == ["duplicate", "duplicate"]
    assert [each.options for each in Recording.objects.current()] == [{}, {"slope": "+"}]


def test_a_table_has_no_subject_and_replaces_its_namesake(send, shared_data, tmp_path):
    table = mantegna.write_table(shared_data, tmp_path / "wpli.tsv")
    send({"wpli.tsv": table})
    assert send({"copy.tsv": table}) == {"copy.tsv": "duplicate"}
    send({"wpli.tsv": write(table, table.read_text().replace("covert", "silent"))})
    assert current() == [("", "wpli.tsv")]
    assert Recording.objects.last().contents.levels["condition"] == ["silent", "viewing"]


def test_a_missing_companion_is_still_warned_of_after_a_reread(send, fif, tmp_path):
    broken = write(tmp_path / "events.tsv", "onset\ttrial_type\nsoon\tpa\n")
    send({"sub-01_raw.fif": fif[0], "sub-01_events.tsv": broken})
    set_reader_options(Recording.objects.get(), {"mask": 255})
    run_jobs()
    reread = Recording.objects.get()
    assert reread.options == {"mask": 255}
    assert sum("without its events file" in each for each in reread.contents.warnings) == 1


def test_the_file_named_as_a_copy_is_the_duplicate(send, fif):
    send({"pilot copy.fif": fif[0], "pilot.fif": fif[0]})
    assert Recording.objects.get().name == "pilot.fif"
