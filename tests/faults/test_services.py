"""Faults of a lab on PostgreSQL and Redis, with a web server and two `sylvian worker`s."""

import socket
import time

import httpx
import pytest
from redis import Redis

from sylvian_platform.broker import WORK_TASK, Lane, make_celery
from sylvian_platform.lease import DEFAULT_SECONDS
from tests.support.lab import Lab, frozen, gone, kill, worker_of
from tests.support.obstacles import barrier
from tests.support.server import serve, sylvian, wait_for_analysis, wait_until
from tests.support.services import postgresql, redis

pytestmark = pytest.mark.slow

TUS = {"Tus-Resumable": "1.0.0", "Content-Type": "application/offset+octet-stream"}


@pytest.fixture
def signed_in(lab):
    with httpx.Client(follow_redirects=True, trust_env=False, timeout=60) as browser:
        browser.get(lab.server.link).raise_for_status()
        yield browser


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with (
        postgresql() as database,
        redis() as broker,
        Lab(tmp_path_factory.mktemp("lab"), database, broker).running() as running,
    ):
        yield running


def half_sent(lab, path):
    """A new study, the address of an upload to it, and how much of that was acknowledged."""
    study, content = lab.new_study(), path.read_bytes()
    files = [{"path": path.name, "size": len(content)}]
    batch = lab.api.post(f"/studies/{study}/batches", json={"files": files}).json()
    address, half = lab.server.url + batch["files"][0]["url"], len(content) // 2
    sent = lab.api.patch(address, content=content[:half], headers=TUS | {"Upload-Offset": "0"})
    assert sent.status_code == 204
    return study, address, half


def arrived(lab, address):
    return int(lab.api.head(address, headers=TUS).headers["Upload-Offset"])


def test_a_task_delivered_twice(lab):
    with lab.held_at("step") as (analysis, gate), Redis.from_url(lab.broker.url) as queue:
        gate.catch()
        with make_celery(lab.broker.url) as app:
            for _ in range(10):
                app.send_task(WORK_TASK, [Lane.ANALYSES.value], queue=Lane.ANALYSES.value)
        wait_until(lambda: not queue.llen(Lane.ANALYSES.value), "the messages to be taken")
    lab.completes(analysis)
    again = f"SELECT sum(attempts - 1) FROM sylvian_platform_step WHERE analysis_id = {analysis}"
    again += " AND attempts > 0"  # the others were cached
    assert lab.rows(again) == [(lab.outcomes(analysis).count("stalled"),)]


def test_redis_restarted_empty(lab):
    lab.broker.stop()
    try:
        analysis = lab.queue()  # its message is lost, and so is every worker's connection
    finally:
        lab.broker.start()
    lab.fault_ended = time.monotonic()
    lab.completes(analysis)
    with Redis.from_url(lab.broker.url) as queue:

        def listening():
            return sum(client["cmd"] == "brpop" for client in queue.client_list())

        wait_until(lambda: listening() == 4, "both lanes of both workers to be back")


def test_postgresql_away_for_longer_than_the_lease(lab, signed_in):
    lease = float(lab.variables.get("SYLVIAN_LEASE_SECONDS", DEFAULT_SECONDS))
    with lab.held_at("step") as (analysis, gate):
        child = gate.catch()
        lab.database.stop()
        try:
            past_the_lease = time.monotonic() + lease
            gate.open()
            gone([child])  # so the step ends with nobody to tell
            answer = lab.api.get(f"/analyses/{analysis}")
            page = signed_in.get(lab.server.url)
            wait_until(lambda: time.monotonic() > past_the_lease, "the lease to run out")
        finally:
            lab.database.start()
    assert (answer.status_code, page.status_code) == (503, 503)
    assert answer.json()["detail"].startswith("The database is not answering.")
    assert "<h1>The database is not answering" in page.text and page.headers["Retry-After"]
    lab.completes(analysis)


def test_postgresql_restarted_between_the_results_rename_and_its_commit(lab):
    with barrier(lab, "analysis", "NEW.state = 'done'") as reached:
        analysis = lab.queue()
        reached()
        assert any(lab.data_dir.glob(f"studies/*/results/{analysis}/summary.json"))
        lab.shows_nothing(analysis)
        lab.database.stop()
        lab.database.start()
    lab.fault_ended = time.monotonic()
    lab.completes(analysis)


def test_a_worker_frozen_past_its_lease_wakes_beside_its_successor(lab):
    with lab.held_at("step") as (analysis, gate):
        child = gate.catch()
        with frozen(worker_of(child)):
            began = time.monotonic()
            gate.catch()
        gone([child])
        wait_until(lambda: "lost" in lab.outcomes(analysis), "the woken worker to give up")
    lab.fault_ended = began
    lab.completes(analysis)


def test_a_worker_frozen_in_its_last_transaction_wakes_after_its_successor(lab):
    with lab.held_at("result") as (analysis, gate):
        worker = worker_of(gate.catch())
        about_to_rename = "NEW.stage = 'result' AND NEW.written IS DISTINCT FROM OLD.written"
        with barrier(lab, "step", about_to_rename) as reached:
            gate.open()
            reached()
            assert not any(lab.data_dir.glob(f"studies/*/results/{analysis}"))
            worker.suspend()
    with frozen(worker):
        assert lab.numbers(analysis) == lab.undisturbed
    [summary] = lab.data_dir.glob(f"studies/*/results/{analysis}/summary.json")
    successors = summary.stat().st_ino
    wait_until(lambda: "lost" in lab.outcomes(analysis), "the woken worker to give up")
    assert summary.stat().st_ino == successors
    lab.completes(analysis)


@pytest.mark.parametrize("moment", ["step", "result"])
def test_a_full_disk_under_a(lab, moment):
    lab.disk.require()
    with lab.held_at(moment) as (analysis, gate):
        gate.catch()
        with lab.disk.full():
            gate.open()
            lab.fails(analysis, "The server's disk is full.")
    lab.act(analysis, "retry")
    lab.completes(analysis)


def test_an_upload_meets_a_full_disk_and_then_a_killed_web_server(lab):
    path = min(lab.cohort.iterdir())
    study, address, half = half_sent(lab, path)
    rest, headers = path.read_bytes()[half:], TUS | {"Upload-Offset": str(half)}
    if lab.disk.is_own:
        with lab.disk.full():
            refused = lab.api.patch(address, content=rest, headers=headers)
        assert refused.status_code == 507 and "Free some space" in refused.json()["detail"]

    request = lab.api.build_request("PATCH", address, content=rest, headers=headers)
    head = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
    with socket.create_connection(("127.0.0.1", lab.port)) as cut_short:
        cut_short.sendall(f"PATCH {request.url.path} HTTP/1.1\r\n{head}\r\n".encode() + rest[:999])
        lab.server.process.kill()
        lab.server.process.wait()
    lab.fault_ended = time.monotonic()
    lab.start_server()
    assert arrived(lab, address) == half
    lab.upload(study, path)
    lab.recovered = time.monotonic()
    assert lab.rows(f"SELECT count(*) FROM sylvian_platform_batch WHERE study_id = {study}") == [
        (1,)
    ]
    lab.settle()


def test_the_lab_is_lost_and_a_backup_made_in_mid_job_finishes_elsewhere(lab, tmp_path):
    archive, new = tmp_path / "backup.tar", tmp_path / "data"
    with lab.held_at("result") as (analysis, gate):
        gate.catch()
        made = sylvian(lab.data_dir, "backup", archive, **lab.variables)
        assert made.returncode == 0, made.stderr
    lab.completes(analysis)
    restored = sylvian(new, "restore", archive)
    assert restored.returncode == 0, restored.stderr
    assert not any(new.glob(f"studies/*/results/{analysis}"))
    with serve(new) as server, server.api(token=lab.token) as api:
        assert wait_for_analysis(api, analysis)["state"] == "done"
        for path in (each for each in lab.undisturbed if each.startswith(("tables/", "arrays/"))):
            assert api.get(f"/analyses/{analysis}/files/{path}").content == lab.undisturbed[path]
        assert server.run("verify").returncode == 0


def test_a_killed_worker(lab):
    with lab.held_at("result") as (analysis, gate):
        child = gate.catch()
        nursery = child.parent()
        kill(worker_of(child))
        gone([child, nursery])  # though the child is paused, and cannot end itself
        lab.shows_nothing(analysis)
    lab.completes(analysis)
