import pytest

from sylvian.errors import InputError
from sylvian.io.checksums import require_unchanged
from sylvian.io.recordings import describe_recording
from sylvian_platform.services import readings
from sylvian_platform.services.previews import preview_recording
from sylvian_platform.services.recordings import correct_labels, set_reader_options
from sylvian_workers import rereads
from tests.support.recordings import make_raw, save
from tests.support.review import fresh, import_files, import_runs, import_text, run_readings

OWN_EVENTS = {"1": 1, "2": 1, "257": 1}


@pytest.fixture
def runs(study, analyst, tmp_path, no_children):
    return import_runs(study, analyst, tmp_path, "sub-01_raw.fif", "sub-02_raw.fif")


@pytest.fixture
def table(study, analyst, tmp_path, no_children):
    def add(name, event):
        text = f"onset\tduration\ttrial_type\n1\t0\t{event}\n"
        return import_text(study, analyst, tmp_path, name, text)

    return add


def test_a_reread_keeps_marks_and_the_empty_room_and_asks_for_an_assessment(
    study, runs, monkeypatch
):
    assessed = []
    monkeypatch.setattr(rereads, "queue_assessment", assessed.append)
    study.recordings.update(empty_room=True, marks={"bad_channels": ["C3"]})
    set_reader_options(runs[0], {"mask": 255})
    run_readings()
    [read] = [each.as_input() for each in assessed]
    assert read.contents.events == {"1": 2, "2": 1}
    assert read.empty_room and read.marks.bad_channels == ["C3"]


@pytest.mark.parametrize("readable", [True, False])
def test_a_file_that_has_changed_is_refused(runs, readable):
    path = runs[0].as_input().path
    path.unlink()
    save(make_raw(seed=9), path) if readable else path.write_text("gone")
    set_reader_options(runs[0], {"mask": 255})
    run_readings()
    assert "sub-01_raw.fif has changed" in fresh(runs[0]).last_reread.error
    assert fresh(runs[0]).contents.events == OWN_EVENTS


def test_an_original_that_became_a_link_is_not_followed(runs, tmp_path):
    (tmp_path / "original").symlink_to(runs[1].as_input().path)
    runs[0].files.update(origin=tmp_path / "original")
    jobs = [set_reader_options(runs[0], {"mask": 1}), preview_recording(runs[0], {})]
    run_readings()
    assert all("no longer the file" in fresh(job).error for job in jobs)


def test_an_applied_table_replaces_the_own_one_until_that_is_undone(
    study, analyst, tmp_path, table
):
    (tmp_path / "own").write_text("onset\tduration\ttrial_type\n2\t0\town\n")
    files = {"sub-01_eeg.fif": save(make_raw(), tmp_path / "a_raw.fif")}
    files["sub-01_events.tsv"] = tmp_path / "own"
    (tmp_path / "json").write_text('{"PowerLineFrequency": 50}')
    files["sub-01_eeg.json"] = tmp_path / "json"
    run = import_files(study, analyst, files)["sub-01_eeg.fif"].recording
    first, second = table("a/log_events.tsv", "pa"), table("b/log2_events.tsv", "ta")
    seen = [run.as_input()]
    for attachment in (first, second, first):
        readings.apply_attachment(attachment, [run])
        run_readings()
        seen.append(fresh(run).as_input())
    assert [list(each.contents.events) for each in seen] == [["own"], ["pa"], ["ta"], ["pa"]]
    assert seen[1].identity() == seen[3].identity() != seen[2].identity()
    assert not readings.uses_of(second) and readings.uses_of(first)[run.pk].applied

    readings.undo_attachment("events", [run])
    run_readings()
    assert fresh(run).as_input() == seen[0]
    for earlier in seen:  # as an analysis that was queued then would read it
        require_unchanged(earlier)
        assert describe_recording(earlier).events == earlier.contents.events
    with pytest.raises(InputError, match="nothing to undo"):
        readings.undo_attachment("events", [run])


def test_one_recording_fails_alone_and_keeps_its_files(runs, table):
    attachment = table("log_events.tsv", "pa")
    set_reader_options(runs[1], {"events_from": "triggers"})  # which is not overruled
    readings.apply_attachment(attachment, runs)
    run_readings()
    uses = readings.uses_of(attachment)
    assert uses[runs[0].pk].applied and fresh(runs[0]).contents.events == {"pa": 1}
    assert not uses[runs[1].pk].applied and "events_from" in uses[runs[1].pk].error
    assert fresh(runs[1]).contents.events == OWN_EVENTS
    assert [path.name for path in runs[1].folder.iterdir()] == ["sub-02_raw.fif"]


@pytest.mark.parametrize("name", ["cap.sfp", "cap_electrodes.tsv"])
def test_positions_are_applied_only_where_they_name_the_channels(
    study, analyst, tmp_path, runs, name
):
    def positions(folder, *channels):
        places = ("-0.07\t0\t0.06", "0.07\t0\t0.06", "0\t0\t0.095")
        rows = [f"{channel}\t{place}\n" for channel, place in zip(channels, places, strict=True)]
        text = "name\tx\ty\tz\n" * name.endswith(".tsv") + "".join(rows)
        return import_text(study, analyst, tmp_path, f"{folder}/{folder}{name}", text)

    fitting, foreign = positions("a", "C3", "C4", "Cz"), positions("b", "X1", "X2", "X3")
    readings.apply_attachment(fitting, runs[:1])
    readings.apply_attachment(foreign, runs[1:])
    run_readings()
    assert [fresh(run).contents.n_placed for run in runs] == [3, 0]
    assert "scratch" not in readings.uses_of(foreign)[runs[1].pk].error != ""


def test_a_table_of_many_subjects_is_refused_where_name_and_label_disagree(
    study, analyst, tmp_path, runs
):
    text = "subject,onset,trial_type\n01,1,pa\n02,1,ta\n03,1,ka\n"
    attachment = import_text(study, analyst, tmp_path, "log_events.csv", text)
    correct_labels(runs[1], subject="03")
    readings.apply_attachment(attachment, runs)
    run_readings()
    assert [fresh(run).contents.events for run in runs] == [{"pa": 1}, OWN_EVENTS]
    assert "has rows for both" in fresh(runs[1]).last_reread.error


def test_only_some_attachments_can_be_applied_and_only_to_recordings(runs, table):
    attachment = table("log_events.tsv", "pa")
    for what, to in [(runs[0], runs[1:]), (attachment, [attachment]), (attachment, [])]:
        with pytest.raises(InputError):
            readings.apply_attachment(what, to)
