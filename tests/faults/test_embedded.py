"""Faults of `sylvian serve` alone, with SQLite, its own broker and its own workers."""

from contextlib import suppress

import httpx
import psutil
import pytest
import yaml

from sylvian_platform.lease import MAX_ATTEMPTS
from tests.support.lab import RECIPE, Lab, gone, kill, worker_of
from tests.support.server import sylvian, wait_for_analysis, wait_until

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with Lab(tmp_path_factory.mktemp("lab")).running() as running:
        yield running
    assert running.server.process.returncode == 0


def test_undisturbed_the_queue_gives_the_numbers_of_sylvian_run(lab, tmp_path):
    (recipe := tmp_path / "recipe.yaml").write_text(yaml.safe_dump(RECIPE))
    out = tmp_path / "out"
    local = sylvian(tmp_path, "run", recipe, "--data", lab.cohort, "--out", out, "--jobs", 1)
    assert local.returncode == 0, local.stderr
    tables = {f"tables/{table.name}": table.read_bytes() for table in out.glob("tables/*.tsv")}
    assert {f"tables/{name}.tsv" for name in ("window_tests", "prevalence")} <= tables.keys()
    assert tables.items() <= lab.undisturbed.items()
    assert "Traceback" not in lab.log()


def test_undisturbed_the_server_signs_people_in_and_is_the_only_one(lab):
    url = lab.server.url
    with httpx.Client(follow_redirects=True, trust_env=False, timeout=60) as browser:
        assert browser.get(f"{url}/healthz").status_code == 200
        assert browser.get(f"{url}/api/v1/studies").status_code == 401
        assert browser.get(lab.server.link).status_code == 200
        assert browser.get(f"{url}/api/v1/studies").status_code == 200
    added = sylvian(lab.data_dir, "user", "add", "student@example.org")
    assert added.stdout.startswith(f"{url}/link/"), added.stderr
    second = lab.server.run("serve", "--port", 0)
    assert second.returncode == 2 and "already serving" in second.stderr


def test_a_killed_step(lab):
    with lab.held_at("step") as (analysis, gate):
        child = gate.catch()
        assert any(lab.data_dir.glob("scratch/*/*.partial"))
        kill(child)
    lab.completes(analysis)


def test_a_step_that_always_crashes_stops_after_a_few_tries(lab):
    with lab.held_at("step") as (analysis, gate):
        failed = "SELECT attempts FROM sylvian_platform_step WHERE state = 'failed'"
        failed += f" AND analysis_id = {analysis}"
        for _ in range(MAX_ATTEMPTS):
            if child := gate.catch(unless=lambda: lab.rows(failed)):
                kill(child)
        lab.fails(analysis, "(exit status -9). The machine may have run out of memory.")
    assert lab.rows(failed) == [(MAX_ATTEMPTS,)]


def test_cancel_during_a_write(lab):
    with lab.held_at("result") as (analysis, gate):
        child = gate.catch()
        assert any(lab.data_dir.glob("scratch/*/*/result/tables"))
        assert lab.act(analysis, "cancel")["state"] == "cancelled"
        gone([child])
        lab.shows_nothing(analysis)
        lab.settle()
    lab.act(analysis, "retry")
    lab.completes(analysis)


def test_a_full_disk_under_sqlite(lab):
    lab.disk.require()
    with lab.held_at("step") as (analysis, gate):
        child = gate.catch()
        with lab.disk.full():
            # Its journal has room for a few more.
            answers = (lab.api.post("/studies", json={"name": "More"}) for _ in range(2000))
            refused = next(answer for answer in answers if not answer.is_success)
            assert refused.status_code == 507 and "disk is full" in refused.json()["detail"]
            assert lab.api.get(f"/analyses/{analysis}").json()["state"] == "running"
            gate.open()
            gone([child])
    # With room again, either the worker records the cause or the sweeper is first to requeue.
    if wait_for_analysis(lab.api, analysis)["state"] != "done":
        lab.fails(analysis, "The server's disk is full.")
        lab.act(analysis, "retry")
    lab.completes(analysis)
    assert lab.rows("PRAGMA integrity_check") == [("ok",)]


def test_a_killed_nursery_and_a_killed_broker(lab):
    def broker():
        for each in lab.processes():
            with suppress(psutil.Error):
                if "valkey-server" in each.name():
                    return each
        return None

    with lab.held_at("step") as (analysis, gate):
        kill(gate.catch().parent())
        kill(wait_until(broker, "the broker"))
    lab.completes(analysis)


def test_a_stopped_server_and_then_a_step_out_of_memory(lab):
    with lab.held_at("step") as (analysis, gate):
        gate.catch()
        stopped, processes = lab.server.process, lab.processes()
        stopped.terminate()
        assert stopped.wait(120) == 0 and gone(processes)
    lab.start_server(SYLVIAN_STEP_MEMORY_GB="0.001")
    try:
        lab.fails(analysis, "more memory than its limit")
    finally:
        lab.start_server()


def test_the_whole_server_killed(lab):
    with lab.held_at("step") as (analysis, gate):
        gate.catch()
        # Children go first, since the kernel wakes a paused process that loses its parent.
        processes = sorted(lab.processes(), key=lambda each: -len(each.parents()))
        for each in processes:  # all pause first, so that none can tidy up
            with suppress(psutil.NoSuchProcess):
                each.suspend()
        for each in processes:
            kill(each)
    assert any(lab.data_dir.glob("scratch/*/*.partial"))
    lab.start_server()
    lab.completes(analysis)


def test_nothing_outlives_a_killed_supervisor(lab):
    with lab.held_at("result") as (analysis, gate):
        worker_of(gate.catch()).suspend()  # not even one that is frozen
        processes = lab.processes()
        lab.server.process.kill()
        assert gone(processes)
    lab.start_server()
    lab.completes(analysis)
