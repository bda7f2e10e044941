import shutil

import pytest

from sylvian.engine.child import ChildStopped
from sylvian.quality.marking import Change
from sylvian_platform.broker import Lane
from sylvian_platform.models import Assessment, Recording, State
from sylvian_platform.models.quality import quality_folder
from sylvian_platform.services.marks import save_change
from sylvian_platform.services.quality import queue_assessment, retry_assessments, standing_of
from sylvian_platform.services.recordings import correct_labels, set_reader_options
from sylvian_workers import assessments
from sylvian_workers.work import Worker
from tests.support import sensors
from tests.support.jobs import import_files, run_jobs
from tests.support.pages import add_recording


@pytest.fixture
def recording(study, analyst, no_children, tmp_path):
    path = sensors.save(sensors.make_raw(0, trials=3), tmp_path)
    return import_files(study, analyst, {path.name: path})[path.name].recording


@pytest.fixture
def queued(study):
    recordings = [add_recording(study, subject) for subject in ("01", "02", "03")]
    return [standing_of(recording).assessment for recording in recordings]


def state_of(recording):
    return standing_of(Recording.objects.get(pk=recording.pk)).assessment.state


def test_it_is_done_once_and_again_only_when_the_store_cannot_serve(recording, monkeypatch):
    assert standing_of(recording).measures.n_events == 3
    correct_labels(recording, task="other")
    save_change(recording, Change(add={"channels": ["premotor-lh"]}))
    queue_assessment(recording)
    assert state_of(recording) == State.DONE

    shutil.rmtree(quality_folder(recording))
    assert state_of(recording) == State.QUEUED
    run_jobs()
    monkeypatch.setattr("sylvian.quality.store.VERSION", 2)
    assert state_of(recording) == State.QUEUED
    run_jobs()
    before = Assessment.objects.get().key
    set_reader_options(recording, {"mask": 255})
    run_jobs()
    job = Assessment.objects.get()
    assert job.state == State.DONE and job.key != before
    assert [path.name for path in quality_folder(recording).iterdir()] == [job.key]


def test_a_failure_names_its_cause_and_waits_for_a_retry(recording, monkeypatch):
    shutil.rmtree(quality_folder(recording))
    queue_assessment(recording)
    with monkeypatch.context() as full:
        full.setattr(assessments, "room", lambda: 0)
        run_jobs()
    assert state_of(recording) == State.FAILED
    assert "Free some space" in Assessment.objects.get().error
    retry_assessments(Recording.objects.all())
    run_jobs()
    assert state_of(recording) == State.DONE


def test_one_runs_at_a_time_and_none_for_what_is_removed(queued):
    Recording.objects.filter(pk=queued[0].recording_id).update(removed="2026-01-01T00:00Z")
    assert list(assessments.ready()) == [queued[1]]
    assessments.ready().update(state=State.RUNNING)
    assert not assessments.ready()


@pytest.mark.parametrize("work", ["batches", "analyses"])
def test_only_one_that_is_awaited_runs_beside_other_work(study, queued, work):
    getattr(study, work).create(state=State.RUNNING)
    assert not assessments.ready()
    standing_of(queued[2].recording, waiting=True)
    assert list(assessments.ready()) == [queued[2]]
    Assessment.objects.update(awaited="2020-01-01T00:00Z")
    assert not assessments.ready()


@pytest.mark.parametrize("newcomer", ["analysis", "visitor"])
def test_one_that_runs_gives_way(study, queued, monkeypatch, newcomer):
    def child(function, arguments, watcher):
        assert not watcher.should_stop()
        if newcomer == "analysis":
            study.analyses.create()
        else:
            standing_of(queued[1].recording, waiting=True)
        assert watcher.should_stop()
        raise ChildStopped

    monkeypatch.setattr(assessments, "_LOOK_EVERY", 0)
    monkeypatch.setattr(assessments, "call_in_child", child)
    assert Worker().run_next(Lane.IMPORTS)
    assert set(Assessment.objects.values_list("state", "attempts")) == {(State.QUEUED, 0)}
    assert list(assessments.ready()) == ([queued[1]] if newcomer == "visitor" else [])
