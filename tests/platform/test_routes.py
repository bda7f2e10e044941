"""What holds for every route, whoever adds it."""

import re

import pytest
from django.urls import URLResolver, get_resolver

from sylvian_platform.models import Study

PUBLIC = {"sign-in", "sign-in-link", "sign-in-link-confirm", "healthz"}
EXAMPLES = {"result-dash": "/analyses/1/result/_dash-update-component"}  # for regular expressions
METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")
BODIES = {
    "analyses": {"recipe": {}},
    "analyses/check": {"recipe": {}},
    "members/1": {"role": "viewer"},
    "batches": {"files": []},
    "finish": {"checksums": {}},
    "server-folders": {"folder": "meg"},
}


def private_routes(patterns=None, prefix="/"):
    """A path for each route that is not public, with 1 for every id."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        path = prefix + re.sub(r"<[^>]+>", "1", str(entry.pattern))
        if isinstance(entry, URLResolver):
            yield from private_routes(entry.url_patterns, path)
        elif entry.name not in PUBLIC:
            path = EXAMPLES.get(entry.name, path)
            get_resolver().resolve(path)  # raises for a route that needs an entry in EXAMPLES
            yield path


@pytest.fixture
def one_of_each(owner):
    """A record of every kind, all with the id 1."""
    study = Study.objects.get_or_create(pk=1)[0]
    study.memberships.get_or_create(user=owner, role="owner")
    batch = study.batches.create(pk=1, created_by=owner)
    batch.uploads.create(pk=1, path="a.fif", size=1)
    study.subjects.create(pk=1, label="01", notes="Tall").sessions.create(pk=1)
    study.recordings.create(pk=1, contents_json='{"kind": "table"}')
    study.previews.create(pk=1)
    study.exports.create(pk=1)
    analysis = study.analyses.create(pk=1, recipe_json="{}", state="done")
    analysis.steps.create(pk=1, position=0, cost=1)


def test_no_route_serves_a_stranger(one_of_each, client):
    walked = [path for path in private_routes() if path != "/api/v1/"]  # which is always a 404
    assert len(walked) > 25
    for path in walked:
        answers = [client.generic(method, path) for method in METHODS]
        for answer in answers:
            to_sign_in = answer.status_code == 302 and answer.url.startswith("/sign-in")
            assert to_sign_in or answer.status_code in (401, 405), (path, answer.status_code)


def statuses(client, path):
    """What each method gets, with a body that is well-formed for the route."""
    body = next((own for end, own in BODIES.items() if path.endswith(end)), {})
    answers = (
        getattr(client, method.lower())(path, body, content_type="application/json")
        for method in METHODS
    )
    return {answer.status_code for answer in answers} - {405}


def test_no_route_with_an_id_serves_an_outsider(one_of_each, client_of, outsider, owner):
    theirs = client_of(outsider)
    walked = [path for path in private_routes() if "/1" in path]
    assert len(walked) > 100
    for path in walked:
        assert statuses(theirs, path) == {404}, path
    kinds = ["studies", "batches", "recordings", "analyses", "subjects", "previews", "exports"]
    for path in (*(f"{kind}/1" for kind in kinds), "steps/1/log"):
        assert client_of(owner).get(f"/api/v1/{path}").status_code == 200


def test_a_viewer_gets_nothing_but_analyses_and_members(one_of_each, client_of, viewer):
    theirs = client_of(viewer)
    allowed = re.compile(r"(/api/v1)?/(analyses|steps|studies/1/?($|analyses|members|rename))")
    walked = [path for path in private_routes() if "/1" in path and not allowed.match(path)]
    assert len(walked) > 70
    for path in walked:
        assert statuses(theirs, path) <= {403, 404}, path


def test_pages_may_reach_no_other_host(db, client):
    policy = client.get("/sign-in", follow=True)["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "http" not in policy and "*" not in policy


def test_health_needs_the_broker(study, client):
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()) == (503, {"database": True, "broker": False})


@pytest.mark.parametrize(
    ("method", "path", "status", "detail"),
    [
        ("GET", "/analyses/abc", 404, "Not found."),
        ("DELETE", "/analyses/1", 405, "DELETE is not allowed here. Use GET."),
        ("GET", "/uploads/1", 405, "GET is not allowed here. Use HEAD, PATCH, OPTIONS."),
    ],
)
def test_every_api_error_has_a_detail(api_of, owner, method, path, status, detail):
    response = api_of(owner)(method, path)
    assert (response.status_code, response.json()) == (status, {"detail": detail})
    assert int(response["Content-Length"]) == len(response.content)


def test_a_crash_in_the_api_has_a_detail_that_gives_nothing_away(api_of, owner, monkeypatch):
    monkeypatch.setattr("sylvian_platform.access.get_analysis", lambda *_: 1 / 0)
    api = api_of(owner)
    api.client.raise_request_exception = False
    response = api("GET", "/analyses/1")
    assert response.status_code == 500
    assert response.json() == {"detail": "Sylvian failed. The server's output has the details."}
