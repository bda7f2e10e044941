"""The operator's page, its API and its metrics, and a study's storage page."""

import shutil
from datetime import timedelta

import pytest
from django.apps import apps
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from sylvian_platform.broker import Lane
from sylvian_platform.data_folder import write_note
from sylvian_platform.models import Job, Scope, State, Study, WorkerProcess
from sylvian_platform.operations import jobs, status
from sylvian_platform.services.tokens import create_token
from sylvian_workers import work
from tests.support.holdings import add
from tests.support.operations import (
    add_administrator,
    add_step,
    add_worker,
    cache_entry,
    keep_house,
)
from tests.support.pages import Page, url

PRIVATE = ("Covert speech", "Secret plan", "Jane", "jane_raw.fif")


@pytest.fixture
def admin(study, monkeypatch):
    """Of a server on which all is well."""
    usage = shutil.disk_usage(study.folder.parents[1])._replace(total=10**12, free=5 * 10**11)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage)
    monkeypatch.setattr(status, "unread", lambda lane: 0)
    for lane in Lane:
        add_worker(lane)
    return add_administrator()


def make_busy(study, person):
    now, worker = timezone.now(), WorkerProcess.objects.get(lane=Lane.ANALYSES)
    own = {"of": State.RUNNING, "by": person, "subject": "Jane", "stage": "clean"}
    add_step(study, **own, state=State.RUNNING, worker=worker.pk, memory=10**9)
    add_step(study, **own, state=State.QUEUED, heartbeat=now - timedelta(minutes=10))
    add_step(study, **own, state=State.DONE, started=now - timedelta(seconds=30), finished=now)
    failed = {"state": State.FAILED, "finished": now}
    add_step(study, **own, **failed, error="Jane ran out of memory.", attempts=3)
    study.batches.create(**failed, error="jane_raw.fif is damaged.")


def scrape(token):
    return Client().get("/metrics", headers={"Authorization": f"Bearer {token}"})


def test_every_kind_of_job_is_shown_in_its_lane():
    shown = {(kind.model, kind.lane) for kind in jobs.KINDS}
    assert shown == {(kind.model, lane) for lane, own in work.KINDS.items() for kind in own}
    assert {model for model, _ in shown} == {m for m in apps.get_models() if issubclass(m, Job)}


def test_only_administrators_find_it(admin, owner, client_of):
    assert "/operations" in Page(client_of(admin).get("/")).having("href")
    assert "/operations" not in Page(client_of(owner).get("/")).having("href")
    assert client_of(owner).get("/operations").status_code == 404


def test_it_tells_what_runs_and_hides_what_a_study_holds(admin, study, analyst, client_of, api_of):
    make_busy(study, analyst)
    browser = client_of(admin)
    response, answer = browser.get("/operations"), api_of(admin)("GET", "/operations")
    page = Page(response)
    assert page.polls and "All is well. 1 job is running, and 1 queued." in page.text
    assert "node-1 Analyses 1 of 4 1 GB of 8 GB" in page.text
    assert "Analyses Step analyst@example.org 1 1 10 minutes ago" in page.text
    assert f"3 attempts Study {study.pk} Out of memory." in page.text
    assert {each["kind"] for each in answer.json()["failures"]} == {"step", "import"}
    assert not [word for word in PRIVATE if word in response.text + answer.text]

    for role, seen in (("viewer", [True, False]), ("analyst", [True, True])):
        study.memberships.update_or_create(user=admin, defaults={"role": role})
        text = Page(browser.get("/operations")).text
        assert ["Jane ran" in text, "jane_raw.fif" in text] == seen


def test_each_trouble_comes_with_its_remedy(admin, study, api_of, monkeypatch):
    WorkerProcess.objects.filter(lane=Lane.IMPORTS).delete()
    add_worker(Lane.IMPORTS, silent=True, host="node-2")
    add_worker(Lane.ANALYSES, host="node-3", version="0.0.1")
    add_step(study, state=State.QUEUED, heartbeat=timezone.now() - timedelta(hours=1))
    write_note("last-backup", (timezone.now() - timedelta(days=9)).isoformat())
    full = shutil.disk_usage(".")._replace(free=5 * 10**9)
    monkeypatch.setattr(shutil, "disk_usage", lambda path: full)
    monkeypatch.setattr(status, "unread", lambda lane: None)
    troubles = api_of(admin)("GET", "/operations").json()["troubles"]
    assert [each["what"] for each in troubles] == [
        "The broker does not answer.",
        "No worker is taking imports.",
        "The disk has only 5 GB free.",
        "The last backup is 9 days old.",
        "The workers for analyses are idle while jobs wait.",
        "1 worker on node-2 fell silent.",
        "Another version of Sylvian runs on node-3.",
    ]
    assert "sylvian worker" in troubles[1]["remedy"]


def test_a_quality_check_that_gives_way_is_no_trouble(admin, study):
    long_ago = timezone.now() - timedelta(hours=1)
    add(study, "01").assessments.update_or_create(
        defaults={"state": State.QUEUED, "heartbeat": long_ago}
    )
    found = status.server_status({})
    assert [each.waiting_since for each in found.queue] == [long_ago] and not found.troubles


def test_more_studies_take_no_more_queries_and_no_walk(admin, analyst, client_of, monkeypatch):
    browser, counts = client_of(admin), []
    browser.get("/operations")
    monkeypatch.delattr("sylvian_platform.services.file_sizes.os")
    for more in (1, 5):
        for _ in range(more):
            study = Study.objects.create(name="More")
            study.memberships.create(user=admin, role="owner")
            make_busy(study, analyst)
        with CaptureQueriesContext(connection) as queries:
            for path in ("/operations", "/metrics", "/api/v1/operations/storage"):
                assert browser.get(path).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_members_see_the_quota_that_an_administrator_sets(admin, study, viewer, client_of, api_of):
    browser, address = client_of(admin), url("operations-quota", study)
    refusal = browser.post(address, {"gigabytes": "lots"}, headers={"HX-Request": "true"})
    assert "must be a number of gigabytes" in refusal.text
    browser.post(address, {"gigabytes": "2.5"})
    assert Page(browser.get(address)).fields["gigabytes"] == ["2.5"]
    cache_entry(study, "old", 3000)
    keep_house()
    assert "3 kB used of 2.5 GB" in Page(client_of(viewer).get(url("storage", study))).text
    assert api_of(admin)("PUT", f"/studies/{study.pk}/quota", {"gigabytes": 0}).json()["quota"] == 0
    assert "has reached its quota" in Page(client_of(viewer).get(url("storage", study))).text
    assert api_of(viewer)("GET", f"/studies/{study.pk}/storage").json()["used"] == 3000
    assert browser.get(url("storage", study)).status_code == 404


def test_caches_are_cleaned_one_by_one_or_all(admin, study, owner, client_of, api_of):
    own, other = cache_entry(study, "a", 2000), cache_entry(Study.objects.create(), "a", 5000)
    keep_house()
    assert "Clean all caches to free 7 kB" in Page(client_of(admin).get("/operations")).text
    client_of(owner).post(url("storage-clean", study))
    assert own.exists()  # a request deletes nothing itself
    keep_house()
    assert (own.exists(), other.exists()) == (False, True)
    assert "freed 2 kB" in Page(client_of(owner).get(url("storage", study))).text
    assert api_of(admin)("DELETE", "/operations/caches").json() == {"reclaimable": 5000}
    keep_house()
    assert not other.exists()


def test_metrics_parse_and_name_nobody(admin, study, analyst, client_of):
    make_busy(study, analyst)
    cache_entry(study, "a", 2000)
    keep_house()
    Study.objects.update(quota=10**9)
    client_of(analyst).get(url("storage", study))
    Client().generic("Jane", "/Jane")
    text = scrape(create_token(admin, scope=Scope.READ)).text
    found = {
        (sample.name.removeprefix("sylvian_"), *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    expected = {
        ("jobs", "step", "queued"): 1,
        ("recent_failures", "import"): 1,
        ("recent_retries", "step"): 2,
        ("recent_steps", "10", "clean"): 0,
        ("recent_steps", "60", "clean"): 1,
        ("recent_step_seconds", "clean"): 30,
        ("workers", "analyses", "alive"): 1,
        ("worker_slots", "analyses", "free"): 3,
        ("study_bytes", "cache", str(study.pk)): 2000,
        ("study_quota_bytes", str(study.pk)): 10**9,
    }
    assert {key: found[key] for key in expected} == expected
    assert found["oldest_wait_seconds", "analyses"] >= 600
    route = "/studies/<int:study_id>/storage"
    assert found["http_requests_total", "GET", route, "200"] >= 1
    assert found["http_request_seconds_count", route] >= 1
    assert not [word for word in (*PRIVATE, "@", "node-1") if word in text]


def test_metrics_take_an_administrators_token_for_the_whole_server(admin, study, owner):
    study.memberships.create(user=admin, role="owner")
    tokens = ["wrong", create_token(owner), create_token(admin, scope=Scope.UPLOAD)]
    tokens.append(for_one := create_token(admin, study=study))
    assert [scrape(token).status_code for token in tokens] == [401, 404, 403, 403]
    client = Client(headers={"Authorization": f"Bearer {for_one}"})
    other = Study.objects.create()
    assert client.delete(f"/api/v1/studies/{other.pk}/cache").status_code == 404
