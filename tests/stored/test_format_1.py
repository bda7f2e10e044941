"""A data folder that the released Sylvian wrote opens whole, at another path, in today's code."""

import hashlib
import json
import tarfile
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from unittest.mock import patch

import dj_database_url
import pandas as pd
import pytest
from django.db import connections
from django.test import Client

from sylvian.engine.steps import digest
from sylvian_platform.models import Analysis, Recording, User
from tests.support.jobs import run_jobs
from tests.support.pages import Page
from tests.support.server import sylvian
from tests.support.sharing import call_back, content_of

pytestmark = pytest.mark.slow

STORED = Path(__file__).parent / "format_1"
FACTS = json.loads((STORED / "facts.json").read_text())
LEFT_AT = datetime.fromisoformat(FACTS["answers"]["/analyses/2"]["created"])


@contextmanager
def using(database):
    """In place of the test database. Threads connect by the same settings."""
    usual = connections["default"]
    own = {key: database[key] for key in ("ENGINE", "NAME", "USER", "HOST", "PORT")}
    with patch.dict(connections.settings, default=usual.settings_dict | own | {"OPTIONS": {}}):
        connections["default"] = connections.create_connection("default")
        try:
            with closing(connections["default"]):
                yield
        finally:
            connections["default"] = usual


@pytest.fixture(scope="module")
def upgraded(request, tmp_path_factory, django_db_setup, django_db_blocker):
    """Brought up to date by real commands. With --postgresql, it is moved there first."""
    folder = tmp_path_factory.mktemp("stored") / "data"
    with tarfile.open(STORED / "data.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # new in 3.11.4
        archive.extractall(folder.parent)
    url, variables = f"sqlite:///{folder / 'sylvian.sqlite3'}", {}
    if request.config.getoption("postgresql"):
        url = variables["DATABASE_URL"] = request.getfixturevalue("postgresql_server").create()
        moved = sylvian(folder, "database", "move", **variables)
        assert moved.returncode == 0, moved.stderr
    verified = sylvian(folder, "verify", **variables)
    assert verified.returncode == 0, verified.stdout + verified.stderr
    with (
        pytest.MonkeyPatch.context() as change,
        django_db_blocker.unblock(),
        using(dj_database_url.parse(url)),
    ):
        change.setenv("SYLVIAN_DATA_DIR", str(folder))
        change.setattr(
            "django.conf.settings.SECRET_KEY", (folder / "secret-key").read_text().strip()
        )
        change.setattr("django.utils.timezone.now", lambda: LEFT_AT)  # links last a year at most
        yield


@pytest.fixture
def api(upgraded):
    return Client(headers={"Authorization": f"Bearer {FACTS['token']}"})


def as_in(old, new):
    """`new` without the keys that later versions have added."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: as_in(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(as_in, old, new))
    return new


def test_the_old_token_gets_the_old_answers(api):
    for route, old in FACTS["answers"].items():
        new = api.get(f"/api/v1{route}").json()
        if route.endswith("/activity"):  # which has grown by each download since
            new = new[-len(old) :]
        assert as_in(old, new) == old, route


def test_recordings_keep_the_identity_that_decisions_know_them_by(upgraded):
    planned = Analysis.objects.get(pk=1).plan.inputs
    today = [recording.as_input() for recording in Recording.objects.analysable()]
    assert len(today[0].options["channel_types"]) == 2  # whose order counts
    assert [digest(each.identity()) for each in today] == [
        digest(each.identity()) for each in planned
    ]


def test_result_files_are_the_same_bytes(api):
    served = {path: api.get(f"/api/v1/analyses/1/files/{path}") for path in FACTS["files"]}
    found = {path: hashlib.sha256(content_of(each)).hexdigest() for path, each in served.items()}
    assert found == FACTS["files"] and "report.html" in found


def test_pages_show_what_was_stored(upgraded):
    browser = Client()
    browser.force_login(User.objects.get(email="owner@example.org"))
    for address, text in {
        "/": "Covert speech",
        "/studies/1/": "First look",
        "/studies/1/data": "sub-03_task-speak_eeg.edf",
        "/studies/1/subjects": "left",
        "/studies/1/quality": "sub-02_task-speak_eeg.edf",
        "/studies/1/trash": "sub-04_task-speak_eeg.edf",
        "/studies/1/members": "guest@example.org",
        "/studies/1/analyses": "Left in the queue",
        "/studies/1/activity": "Added viewer@example.org as viewer.",
        "/subjects/2/": "später",
        "/recordings/1/": FACTS["answers"]["/recordings/1"]["files"][0]["sha256"],
        "/analyses/1/": "tables/window_tests.tsv",
        "/analyses/1/again": "First look",
        "/analyses/1/comments": "Left leads at 0.3 s, as we hoped.",
        "/analyses/1/share": "Referee",
        "/analyses/2/": "Left in the queue",
        "/presets": "Lab standard",
        "/notices": "First look",
    }.items():
        assert text in Page(browser.get(address)).text, address
    assert b"lateralization-index" in content_of(call_back(browser, "/analyses/1/result/"))


def test_the_old_share_link_shows_the_figures(upgraded):
    holder = Client()
    assert holder.get(FACTS["share"]).status_code == 200
    assert b"lateralization-index" in content_of(call_back(holder, FACTS["share"]))


def test_the_queued_analysis_gives_the_stored_numbers(api, no_children):
    """It has the recipe of the finished one, and no cache to take them from."""
    run_jobs()
    if Analysis.objects.get(pk=2).state == "failed":  # its plan names the folder's old place
        assert api.post("/api/v1/analyses/2/retry").status_code == 200
        run_jobs()
    stored, rerun = Analysis.objects.order_by("pk")
    assert (rerun.state, rerun.error) == ("done", "")
    tables = sorted(stored.result_folder.glob("tables/*.tsv"))
    assert {"connectivity", "window_tests", "prevalence"} <= {table.stem for table in tables}
    for table in tables:
        old = pd.read_csv(table, sep="\t")
        new = pd.read_csv(rerun.result_folder / "tables" / table.name, sep="\t")
        # Another processor rounds the last digits in its own way.
        pd.testing.assert_frame_equal(new[old.columns], old, rtol=1e-6, atol=1e-9, obj=table.name)
