"""Imports that meet corrections: nobody gets another's data, or loses events, in silence."""

import pytest

from sylvian.engine.steps import Stage
from sylvian_platform.models import Batch, Recording, State, Subject
from sylvian_platform.services import readings
from sylvian_platform.services.analyses import check_analysis
from sylvian_platform.services.recordings import (
    correct_labels,
    remove_recording,
    set_reader_options,
)
from sylvian_platform.services.renaming import rename_subject
from sylvian_workers.imports import batches, verdicts
from tests.support.imports import events, fif, labels, queue, run_batch
from tests.support.review import run_readings

MAIN, TABLE = "sub-01_raw.fif", "sub-01_events.tsv"
BROKEN = b"onset\tduration\ttrial_type\nsoon\t0\tpa\n"
OF_MANY = b"subject,onset,trial_type\n1,1,pa\n2,1,ta\n"
PLACES = b"subject\tname\tx\ty\tz\n" + b"".join(
    b"%d\tC3\t-0.07\t0\t0.06\n%d\tC4\t0.07\t0\t0.06\n%d\tCz\t0\t0\t0.095\n" % (n, n, n)
    for n in (1, 2)
)


@pytest.fixture
def send(study, analyst, no_children):
    return lambda files: run_batch(queue(study, analyst, files))


@pytest.fixture
def doubts(study, monkeypatch):
    """What an analysis says of its data, if it reads the recordings that have events."""

    class Pipeline:
        def plan(self, recipe, inputs, graph):
            graph.add(stage, {}, inputs=[each for each in inputs if each.contents.events])
            return recipe

    stage = Stage("read", "Read", "", 1)
    monkeypatch.setattr("sylvian.engine.plan.get_pipeline", lambda name: Pipeline())
    return lambda: "\n".join(check_analysis(study, {"analysis": "lateralization"}).warnings)


def only():
    return Recording.objects.with_signals().get()


def apply_the_attachment():
    readings.apply_attachment(Recording.objects.attachments().get(), [only()])
    run_readings()


@pytest.mark.parametrize("main", [MAIN, "S01_raw.fif"])
def test_rows_of_another_subject_are_pointed_out(send, doubts, api_of, analyst, study, main):
    send({main: fif()}), send({"logs/log_events.csv": OF_MANY})
    apply_the_attachment()
    assert only().contents.events == {"pa": 1} and "labelled" not in doubts()
    api = api_of(analyst)
    [said] = api("PATCH", f"/recordings/{only().pk}", {"subject": "02"}).json()["warnings"]
    assert f"{main} (labelled 02, events of 1)" in said and said in doubts()
    assert said in api("POST", f"/studies/{study.pk}/exports/check", {}).json()["warnings"]
    assert "labelled P7" in rename_subject(Subject.objects.get(), "P7")[1][0]
    assert correct_labels(only(), subject="01") == [] and "labelled" not in doubts()


@pytest.mark.parametrize(("role", "table"), [("events", OF_MANY), ("electrodes", PLACES)])
def test_so_are_those_of_a_table_that_came_with_the_recording(send, role, table):
    name = "task-a_events.tsv" if role == "events" else "sub-01/eeg/sub-01_electrodes.tsv"
    main = "sub-01/eeg/sub-01_task-a_eeg.fif"
    send({main: fif(), name: table.replace(b",", b"\t")})
    assert f"labelled 02, {role} of 1" in correct_labels(only(), subject="02")[0]


def test_a_table_with_rows_for_both_the_name_and_the_label_is_not_applied(send):
    send({"S01_raw.fif": fif()}), send({"logs/log_events.csv": OF_MANY})
    correct_labels(only(), subject="02")
    apply_the_attachment()
    assert "has rows for both" in only().last_reread.error and not only().contents.events


@pytest.mark.parametrize(
    "uploads",
    [
        [{MAIN: fif(), TABLE: BROKEN}],
        [{MAIN: fif()}, {TABLE: BROKEN}],
        [{MAIN: fif(), TABLE: events()}, {TABLE: BROKEN}],
        [{MAIN: fif(), TABLE: BROKEN}, {MAIN: fif(1)}],
    ],
    ids=["with it", "later", "as a correction", "before a new version"],
)
def test_an_analysis_tells_of_a_broken_events_table_until_it_is_mended(send, doubts, uploads):
    send({"sub-01_run-2_raw.fif": fif(2), "sub-01_run-2_events.tsv": events()})
    for files in uploads:
        send({name.replace("_", "_run-1_", 1): content for name, content in files.items()})
    assert "sub-01_run-1_events.tsv, row 2" in doubts()
    send({"sub-01_run-1_events.tsv": events("ta")})
    assert "row 2" not in doubts()


def test_a_new_version_stays_with_a_subject_that_was_renamed(send):
    send({"sub-01_covert.fif": fif()})
    assert only().labels_proposed
    rename_subject(Subject.objects.get(), "P7")
    send({"sub-01_covert.fif": fif(1)})
    assert labels() == [("P7", "sub-01_covert.fif")]


@pytest.mark.parametrize("later", [{MAIN: fif(1)}, {TABLE: events()}])
def test_files_that_join_a_misnamed_recording_have_to_be_confirmed(send, later):
    send({MAIN: fif()})
    correct_labels(only(), subject="02")
    [upload] = send(later).values()
    assert "named as subject 01" in upload.message
    assert (only().subject_label, only().labels_proposed) == ("02", True)


def meanwhile(monkeypatch, action):
    """Do this once the next import has read its files, and before it stores them."""
    store_all = batches._store_all
    monkeypatch.setattr(batches, "_store_all", lambda *given: (action(), store_all(*given)))


def test_a_late_companion_does_not_bring_back_what_was_deleted_meanwhile(send, monkeypatch):
    send({MAIN: fif()})
    meanwhile(monkeypatch, lambda: remove_recording(only()))
    upload = send({TABLE: events()})[TABLE]
    assert labels() == [] and (upload.verdict, upload.held) == ("failed", True)


@pytest.mark.parametrize("done", [False, True])
def test_options_that_were_set_during_an_import_reach_the_new_version(send, monkeypatch, done):
    send({MAIN: fif()})
    meanwhile(
        monkeypatch, lambda: (set_reader_options(only(), {"mask": 3}), done and run_readings())
    )
    send({TABLE: events()})
    run_readings()
    assert (only().options, only().contents.events) == ({"mask": 3}, {"pa": 1})


@pytest.mark.parametrize("end", [SystemExit, OSError])
def test_a_turn_that_is_cut_short_leaves_no_copy_behind(
    study, analyst, no_children, monkeypatch, end
):
    def die(self):
        raise end

    batch = queue(study, analyst, {MAIN: fif()})
    with monkeypatch.context() as patch, pytest.raises(end):
        patch.setattr(verdicts.Verdicts, "save_settled", die)
        run_batch(batch)
    assert end is SystemExit or not list(Recording(study=study).folder.parent.iterdir())
    Batch.objects.update(state=State.QUEUED)
    run_batch(batch)
    assert list(only().folder.parent.iterdir()) == [only().folder]


def test_an_analysis_tells_of_recordings_that_failed_to_import(send, doubts):
    cut = {"sub-01_run-2_raw.fif": fif(1)[:900], "R0123_covert.fif": fif(2)[:900]}
    send({MAIN: fif(), TABLE: events(), "cue.wav": b"RIFF"} | cut)
    assert "not part of it: sub-01_run-2_raw.fif, R0123_covert.fif." in doubts()
    send({name: fif(seed) for seed, name in enumerate(cut, start=1)})
    assert "not part of it" not in doubts()


def test_a_broken_table_that_was_overruled_is_not_warned_of_again(send):
    send({MAIN: fif(), TABLE: BROKEN}), send({"logs/log_events.tsv": events()})
    apply_the_attachment()
    send({f"again/{MAIN}": fif(), f"again/{TABLE}": BROKEN})
    assert only().contents.warnings == []
