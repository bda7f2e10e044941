import threading
from datetime import timedelta

import pytest
from django.utils import timezone

from sylvian.engine import child
from sylvian.engine.child import ChildDied, ChildStopped, call_in_child
from sylvian.errors import InputError
from sylvian_platform import lease
from sylvian_platform.broker import Lane
from sylvian_platform.models import Batch, State, Step
from sylvian_platform.services.analyses import cancel_analysis, queue_analysis
from sylvian_workers import in_child, picking, steps, sweeper
from sylvian_workers.attempts import Attempt, claim, held
from sylvian_workers.work import Worker
from tests.support import sensors
from tests.support.jobs import import_files, run_jobs, send_files


@pytest.fixture
def files(tmp_path):
    paths = [sensors.save(sensors.make_raw(n, trials=12), tmp_path, f"0{n}") for n in (1, 2)]
    return {path.name: path for path in paths}


@pytest.fixture
def analysis(study, analyst, files, no_children):
    import_files(study, analyst, files)
    return queue_analysis(study, analyst, sensors.RECIPE)


def stall_and_sweep(model, lane):
    model.objects.update(heartbeat=timezone.now() - timedelta(minutes=1))
    sweeper.sweep(lane, slots=1)


def test_of_two_deliveries_one_claims(analysis):
    assert [claim(copy) for copy in (picking.ready()[0], picking.ready()[0])] == [True, False]


def test_a_step_is_left_alone_until_its_heartbeat_is_old(analysis, monkeypatch):
    claim(step := picking.ready()[0])
    for seconds, state in [("3600", "running"), ("", "queued")]:
        monkeypatch.setenv("SYLVIAN_LEASE_SECONDS", seconds)
        stall_and_sweep(Step, Lane.ANALYSES)
        assert Step.objects.get(pk=step.pk).state == state


def test_by_default_a_job_is_taken_up_again_within_a_minute():
    # One sweep sees it, one takes it, and one makes up for a lost message. A worker that froze in
    # a transaction had been silent for a heartbeat, and loses its locks after the same lease.
    silence = lease.heartbeat_seconds() + lease.lease_seconds(lease.MAX_ATTEMPTS)
    assert silence + lease.grace_seconds() + 3 * lease.sweep_seconds() < 60


def test_a_short_lease_holds_only_for_the_first_attempt(monkeypatch):
    monkeypatch.setenv("SYLVIAN_LEASE_SECONDS", "2")
    assert [lease.lease_seconds(attempt) for attempt in (1, 2, 3)] == [2, 20, 20]
    for wrong in ("0", "nan", "20s"):
        monkeypatch.setenv("SYLVIAN_LEASE_SECONDS", wrong)
        with pytest.raises(InputError, match="from 1 to 3600"):
            lease.lease_seconds()


def test_after_an_outage_only_the_workers_that_stay_silent_lose_their_steps(analysis):
    healthy, dead = picking.ready()
    assert claim(healthy) and claim(dead)
    Step.objects.update(heartbeat=timezone.now() - timedelta(hours=2))
    suspects = {}
    sweeper.sweep(Lane.ANALYSES, 1, suspects)
    assert held(healthy).update(heartbeat=timezone.now() + timedelta(hours=1)) and held(dead)
    long_ago = {key: seen - lease.grace_seconds() for key, seen in suspects.items()}
    sweeper.sweep(Lane.ANALYSES, 1, long_ago)
    assert held(healthy) and not held(dead)


def test_an_import_outlasts_a_killed_reader(study, analyst, files, no_children, monkeypatch):
    read_groups, deaths = in_child.read_groups, [ChildDied("It was killed.")]

    def die_once(groups):
        if deaths:
            raise deaths.pop()
        read_groups(groups)

    monkeypatch.setattr(in_child, "read_groups", die_once)
    assert {each.verdict for each in import_files(study, analyst, files).values()} == {"imported"}


def test_a_step_that_keeps_stalling_fails_in_the_end(analysis):
    step = picking.ready()[0]
    states = []
    for _ in range(sweeper.MAX_ATTEMPTS):
        assert claim(step)
        stall_and_sweep(Step, Lane.ANALYSES)
        step.refresh_from_db()
        states.append(step.state)
    assert states == ["queued", "queued", "failed"]
    run_jobs()
    analysis.refresh_from_db()
    assert analysis.state == State.FAILED and "stopped answering" in analysis.error


@pytest.mark.parametrize("loss", ["stalled", "cancelled"])
def test_a_worker_that_lost_its_claim_stores_nothing(analysis, loss):
    claim(step := picking.ready()[0])
    if loss == "cancelled":
        cancel_analysis(analysis)
    else:
        stall_and_sweep(Step, Lane.ANALYSES)
        claim(Step.objects.get(pk=step.pk))
    before = Step.objects.values().get(pk=step.pk)
    attempt = Attempt(step, 1, threading.Event())
    with pytest.raises(ChildStopped), attempt.finishing():
        pytest.fail("It must not get to store anything.")
    attempt.end(State.FAILED, "too late")
    attempt.hand_back()
    assert Step.objects.values().get(pk=step.pk) == before


def test_a_stalled_import_is_done_once(study, analyst, files, no_children):
    claim(send_files(study, analyst, files))
    run_jobs()
    assert not study.recordings.exists()
    stall_and_sweep(Batch, Lane.IMPORTS)
    run_jobs()
    assert study.recordings.count() == 2


def test_lost_messages_are_made_up_for(analysis, monkeypatch):
    sent = []
    monkeypatch.setattr(sweeper, "unread", lambda lane: 1)
    monkeypatch.setattr(sweeper, "wake", lambda lane, count: sent.append(count))
    sweeper.sweep(Lane.ANALYSES, slots=8)
    assert sent == [1]  # two steps are ready, and one message is still unread


def test_the_last_step_gets_all_the_cores(analysis, monkeypatch):
    monkeypatch.setattr(steps, "cores", lambda: 8)
    assert steps.threads_for_a_step(slots=4) == 4
    while Step.objects.filter(state=State.QUEUED).count() > 1:
        Worker().run_next(Lane.ANALYSES)
    assert steps.threads_for_a_step(slots=4) == 8


def test_a_step_over_the_memory_limit_fails(analysis, monkeypatch):
    monkeypatch.setattr(child, "call_in_child", call_in_child)
    monkeypatch.setenv("SYLVIAN_STEP_MEMORY_GB", "0.001")
    run_jobs()
    analysis.refresh_from_db()
    assert analysis.state == State.FAILED and "more memory" in analysis.error
