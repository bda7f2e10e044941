"""The whole job, on what docker-compose.yml starts."""

import json
import re
import ssl
from contextlib import closing

import httpx
import psutil
import psycopg2
import pytest
from django.urls import reverse

import sylvian
from sylvian_frontend.cli import main
from tests.support import compose, sensors
from tests.support.server import alive, wait_for_analysis
from tests.support.stack import stack

pytestmark = pytest.mark.slow

MARK = "zq"  # in every name, label, address and password that no log may show
RECIPE = sensors.RECIPE | {"surrogates": {"count": 20}}
OURS = ("web", "worker", "sweeper")


def sql(lab, statement):
    given = lab.services["web"]["environment"]
    url = lab.local(given["DATABASE_URL"], "web")
    with closing(psycopg2.connect(url, password=given["PGPASSWORD"])) as database, database:
        cursor = database.cursor()
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


def lines(lab, name, **wanted):
    found = map(json.loads, lab.log(name).split("\n")[:-1])
    return [line for line in found if wanted.items() <= line.items()]


def bring_up(lab):
    for name in ("database", "broker", "proxy"):
        assert not lab.is_healthy(name)
        lab.start(name)
        lab.wait(name, lambda name=name: lab.is_healthy(name))
    lab.start("web")
    # On the empty database, at the same moment as the server.
    link = lab.run("web", "sylvian", "user", "add", "zqstudent@example.org")
    assert link.returncode == 0, link.stderr
    lab.wait("web", lambda: lines(lab, "web", event="started"))
    assert lab.is_healthy("web") and not lab.is_healthy("sweeper")
    elsewhere = lab.folder / "unmounted"
    elsewhere.mkdir()
    # With REDIS_URL it would wait for the folder.
    refused = lab.run("worker", "sylvian", "worker", SYLVIAN_DATA_DIR=str(elsewhere), REDIS_URL="")
    assert refused.returncode == 2 and "not a server's data folder" in refused.stderr
    assert not any(elsewhere.iterdir())
    lab.start("sweeper")
    for _ in range(int(lab.services["worker"]["deploy"]["replicas"])):
        lab.start("worker")
    workers = "SELECT count(*) FROM sylvian_platform_workerprocess"
    lab.wait("worker", lambda: sql(lab, workers) == [(4,)])
    lab.wait("sweeper", lambda: any(lab.folder.glob("data/locks/swept-*")))
    lab.wait("sweeper", lambda: lab.is_healthy("sweeper"))
    lab.wait("worker", lambda: lab.is_healthy("worker"))
    lab.wait("proxy", lambda: any(lab.folder.glob("certificates/**/localhost.json")))
    return link.stdout.strip()


def sign_in(lab, browser, link):
    """By the link, then with a password, as a browser posts it."""

    def post(path, form_at, **fields):
        page = browser.get(reverse(form_at))
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[1]
        assert browser.post(reverse(path), data=fields).status_code == 403
        return browser.post(reverse(path), data=fields | {"csrfmiddlewaretoken": token})

    assert link.startswith(f"{lab.url}/link/") and browser.get(link).status_code == 200
    password = "zq-a-long-password"
    post("account-password", "account", new_password1=password, new_password2=password)
    browser.cookies.clear()
    assert browser.get("/api/v1/studies").status_code == 401
    home = post("sign-in", "sign-in", username="zqstudent@example.org", password=password)
    assert "max-age=31536000" in home.headers["Strict-Transport-Security"]
    assert browser.get("/api/v1/studies").status_code == 200
    assert all(cookie.secure for cookie in browser.cookies.jar)
    browser.headers["X-CSRFToken"] = browser.cookies["csrftoken"]


def test_the_whole_job_through_https(tmp_path, monkeypatch):
    cohort = tmp_path / "zqcohort"
    for seed, subject in enumerate(("zqanna", "zqben")):
        sensors.save(sensors.make_raw(seed, trials=12, strength=2), cohort, subject, "zqtask")
    (tmp_path / "sub-zqcleo_raw.fif").write_text("zq is not data")

    with stack(SYLVIAN_STEPS_PER_WORKER="1") as lab:
        link = bring_up(lab)
        admins = "SELECT email FROM sylvian_platform_user WHERE is_admin"
        assert sql(lab, admins) == [(compose.DOT_ENV["SYLVIAN_ADMIN"],)]
        trust = ssl.create_default_context(cafile=lab.authority)
        client = {"verify": trust, "trust_env": False, "timeout": 240}
        client |= {"headers": {"Origin": lab.url}, "follow_redirects": True}
        with (
            httpx.Client(base_url=lab.url, **client) as browser,
            httpx.Client(base_url=f"{lab.url}/api/v1", **client) as api,
        ):
            sign_in(lab, browser, link)
            study = browser.post("/api/v1/studies", json={"name": "zqstudy"}).json()["id"]
            token = browser.post("/api/v1/tokens", json={"scope": "full"}).json()["token"]
            api.headers["Authorization"] = f"Bearer {token}"
            monkeypatch.setenv("SYLVIAN_URL", lab.url)
            monkeypatch.setenv("SYLVIAN_TOKEN", token)
            monkeypatch.setenv("SSL_CERT_FILE", str(lab.authority))
            assert main(["upload", str(cohort), "--study", str(study)]) == 0
            assert main(["upload", str(tmp_path / "sub-zqcleo_raw.fif"), f"--study={study}"]) == 2

            queued = api.post(f"/studies/{study}/analyses", json={"recipe": RECIPE}).json()["id"]
            assert wait_for_analysis(api, queued)["state"] == "done"
            page = browser.get(reverse("result", args=[queued]))
            assert page.status_code == 200 and "zqstudy" in page.text
            sylvian.run(RECIPE, cohort, tmp_path / "out", jobs=1)
            for name in ("connectivity", "window_tests", "prevalence"):
                served = api.get(f"/analyses/{queued}/files/tables/{name}.tsv")
                assert served.content == (tmp_path / f"out/tables/{name}.tsv").read_bytes()

            everything = [psutil.Process(p.pid) for each in lab.processes.values() for p in each]
            everything += [child for each in everything for child in each.children(recursive=True)]
            assert lab.stop("worker") == [0, 0]
            the_sweeper_works_alone(lab)

            # Failures whose messages hold the marks: the database's, and the proxy's.
            sql(lab, "ALTER TABLE sylvian_platform_study ADD CHECK (name::int > 0) NOT VALID")
            assert api.post("/studies", json={"name": "zqsecond"}).status_code == 500
            assert browser.get("/zqmissing?subject=zqanna").status_code == 404
            assert lab.stop("web") == lab.stop("sweeper") == [0]
            assert browser.get("/link/zqsecret?subject=zqanna").status_code == 502

        for name in ("proxy", "broker", "database"):
            lab.stop(name)
        lab.wait("web", lambda: not any(map(alive, everything)))
        check_logs(lab, queued, secrets=[link.rpartition("/")[2], token])


def the_sweeper_works_alone(lab):
    step = "(SELECT min(id) FROM sylvian_platform_step)"
    stall = "state = 'running', heartbeat = '2000-01-01'"
    sql(lab, f"UPDATE sylvian_platform_step SET {stall} WHERE id = {step}")
    state = f"SELECT state FROM sylvian_platform_step WHERE id = {step}"
    lab.wait("sweeper", lambda: sql(lab, state) == [("queued",)])


def check_logs(lab, analysis, secrets):
    for name in lab.services:
        # The names of temporary folders are random, and could hold the mark.
        text = lab.log(name).replace(str(lab.folder), "")
        text = re.sub(r'"err_id":"\w+"', "", text)
        assert not [each for each in (MARK, *secrets) if each in text], name
    assert lines(lab, "proxy", status=502)
    assert all({"time", "level", "event"} <= set(line) for n in OURS for line in lines(lab, n))

    [student] = {line["user"] for line in lines(lab, "web", event="request")} - {None}
    made = lines(lab, "web", event="request", method="POST", route="/api/v1/studies")
    assert [(line["status"], line["user"]) for line in made] == [(200, student), (500, student)]
    assert lines(lab, "web", route="unmatched", status=404)
    errors = [error for line in lines(lab, "web") for error in line.get("errors", [])]
    assert {"DataError", "22P02"} <= {e.get(key) for e in errors for key in ("type", "sqlstate")}

    steps = lines(lab, "worker", event="job", kind="step", analysis=analysis, outcome="done")
    assert len(steps) > 2 and all(step["stage"] and step["seconds"] > 0 for step in steps)
    assert len(lines(lab, "worker", event="job", kind="batch")) == 2
    assert lines(lab, "sweeper", event="job", outcome="stalled")
