"""Who may reach the result page and Dash's routes, and which result they get."""

import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.test import Client
from django.urls import reverse

from sylvian_frontend.results import app, mount
from sylvian_frontend.results.definition import open_view
from sylvian_platform.models import Membership, Study

CALLBACK = "_dash-update-component"
PLOTLY = "_dash-component-suites/plotly/package_data/plotly.min.js"
ROUTES = ["", "_dash-layout", "_dash-dependencies", PLOTLY, CALLBACK]


def callback_body(result, query=""):
    """The request that Dash's renderer makes for this result's page."""
    view = open_view(result)
    (name,) = (name for name in app.app.callback_map if "finding.children" in name)
    pickers = [{"picker": picker.name} for picker in app.all_pickers(view)]
    matches = {
        "section": [{"section": section.name} for section in view.sections()],
        "picker": pickers,
    }
    outputs = []
    for output in name.strip(".").split("..."):
        target, _, key = output.rpartition(".")
        ids = matches[max(json.loads(target))] if "{" in target else None
        outputs.append(
            [{"id": each, "property": key} for each in ids]
            if ids
            else {"id": target, "property": key}
        )
    return {
        "output": name,
        "outputs": outputs,
        "inputs": [{"id": "asked", "property": "data", "value": {"query": query}}],
        "state": [{"id": "shown", "property": "data"}],
    }


def visit(client, analysis, route, body=None, **headers):
    url = reverse("result", args=[analysis.pk]) + route
    if route == CALLBACK:
        return client.post(url, body, content_type="application/json", headers=headers)
    return client.get(url, headers=headers)


def sentence(response):
    return response.json()["response"]["finding"]["children"][0]["props"]["children"][-1]


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_is_for_members_only(publish, bare, client_of, viewer, outsider, route):
    analysis, body = publish(bare), callback_body(bare)
    member = client_of(viewer)
    assert visit(member, analysis, route, body).status_code == 200
    assert visit(client_of(outsider), analysis, route, body).status_code == 404
    assert visit(Client(), analysis, route, body).url.startswith(reverse("sign-in"))
    Membership.objects.filter(user=viewer).delete()
    assert visit(member, analysis, route, body).status_code == 404


def test_a_callback_needs_the_csrf_token(publish, bare, client_of, viewer, settings):
    analysis, body = publish(bare), callback_body(bare)
    client = client_of(viewer, enforce_csrf_checks=True)
    visit(client, analysis, "")
    assert visit(client, analysis, CALLBACK, body).status_code == 403
    token = client.cookies[settings.CSRF_COOKIE_NAME].value
    answer = visit(client, analysis, CALLBACK, body, X_CSRFToken=token)
    assert sentence(answer) == bare.summary["headline"]


def test_only_the_path_decides_the_result(publish, bare, planted, client_of, viewer):
    mine, theirs = publish(bare), publish(planted, Study.objects.create(name="Another"))
    body = callback_body(bare, f"analysis_id={theirs.pk}&condition=covert")
    assert sentence(visit(client_of(viewer), mine, CALLBACK, body)) == bare.summary["headline"]
    assert visit(client_of(viewer), theirs, CALLBACK, body).status_code == 404


def test_two_results_at_once_do_not_mix(bare, planted, rf, monkeypatch):
    both_inside = threading.Barrier(2, timeout=60)
    wsgi_app = app.app.server.wsgi_app

    def together(environ, start_response):
        both_inside.wait()  # each thread has named its result before either callback reads it
        return wsgi_app(environ, start_response)

    monkeypatch.setattr(app.app.server, "wsgi_app", together)
    results = [bare, planted]
    requests = [rf.post("/", callback_body(r), content_type="application/json") for r in results]
    with ThreadPoolExecutor(2) as pool:
        answers = pool.map(mount.forward, requests, [r.path for r in results], [CALLBACK] * 2)
    for result, answer in zip(results, answers, strict=True):
        finding = json.loads(answer.content)["response"]["finding"]["children"][0]
        assert finding["props"]["children"][-1] == result.summary["headline"]


@pytest.mark.parametrize("state", ["queued", "running", "failed", "cancelled"])
def test_an_unfinished_analysis_leads_to_its_progress(publish, bare, client_of, viewer, state):
    analysis = publish(bare, state=state)
    assert visit(client_of(viewer), analysis, "").url == reverse("analysis", args=[analysis.pk])
    assert visit(client_of(viewer), analysis, "_dash-layout").status_code == 404


def test_scripts_are_local_and_cached_but_data_is_not(publish, bare, client_of, viewer):
    analysis, client = publish(bare), client_of(viewer)
    scripts = re.findall(r'<script src="([^"]+)"', visit(client, analysis, "").text)
    assert all(re.match("/(static|analyses)/", script) for script in scripts)
    (plotly,) = (script for script in scripts if "plotly" in script)
    assert client.get(plotly)["Cache-Control"] == "max-age=31536000, private"
    assert visit(client, analysis, "_dash-layout")["Cache-Control"] == "no-store"


@pytest.mark.parametrize(
    "route",
    [
        "_reload-hash",
        "assets/x.js",
        "_dash-component-suites/dash/dash.py",
        "_dash-component-suites/os/x.js",
    ],
)
def test_dashs_other_routes_are_closed(publish, bare, client_of, viewer, route):
    assert visit(client_of(viewer), publish(bare), route).status_code == 404


def test_a_malformed_callback_is_refused(publish, bare, client_of, viewer):
    analysis = publish(bare)
    assert visit(client_of(viewer), analysis, CALLBACK, "{").status_code == 400
    assert visit(client_of(viewer), analysis, CALLBACK, {"output": "other"}).status_code == 400


def test_the_page_links_to_what_the_role_allows(publish, bare, client_of, viewer, analyst):
    analysis = publish(bare)
    again = reverse("analysis-again", args=[analysis.pk])
    page = visit(client_of(viewer), analysis, "").text
    assert again not in page and again in visit(client_of(analyst), analysis, "").text
    assert "Covert &lt;b&gt;speech" in page and "<b>speech" not in page
    links = set(re.findall(r'href="(/api/[^"]+)"', page))
    assert len(links) == sum(path.is_file() for path in bare.path.rglob("*"))
    assert all(client_of(viewer).get(link).status_code == 200 for link in links)


@pytest.mark.parametrize("lost", ["summary.json", "recipe.yaml"])
def test_a_damaged_result_leads_to_its_analysis(publish, bare, client_of, viewer, lost):
    analysis, client = publish(bare), client_of(viewer)
    (analysis.result_folder / lost).unlink()
    assert visit(client, analysis, "").url == reverse("analysis", args=[analysis.pk])
    assert visit(client, analysis, "_dash-layout").status_code == 404
    assert client.get(reverse("result-comments", args=[analysis.pk])).status_code == 404
