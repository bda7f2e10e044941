"""What holds for every route, whoever adds it."""

import re

import pytest
from django.urls import URLResolver, get_resolver
from django.urls.resolvers import RoutePattern

from sylvian_platform.models import Analysis, Recording, Step
from sylvian_platform.services.uploads import open_batch

PUBLIC = {"sign-in", "sign-in-link", "sign-in-link-confirm", "healthz"}
METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")


def routes(patterns=None, prefix="/"):
    """(name, path) of each route, with 1 for every id."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        text = str(entry.pattern)
        if isinstance(entry.pattern, RoutePattern):
            text = re.sub(r"<[^>]+>", "1", text)
        else:
            text = re.sub(r"\(\?P<[^)]+\)", "1", text).strip("^$")
        if isinstance(entry, URLResolver):
            yield from routes(entry.url_patterns, prefix + text)
        else:
            yield entry.name, prefix + text


@pytest.fixture
def one_of_each(study, owner):
    """A record of every kind, all with the id 1."""
    batch = open_batch(study, owner, [("a.fif", 1)])
    contents = '{"kind": "table"}'
    recording = Recording.objects.create(study=study, contents_json=contents)
    analysis = Analysis.objects.create(study=study, recipe_json="{}", state="done")
    step = Step.objects.create(analysis=analysis, position=0, cost=1)
    assert {each.pk for each in (study, batch, batch.uploads.get(), recording, analysis, step)} == {
        1
    }


def test_no_route_serves_a_stranger(one_of_each, client):
    walked = [(name, path) for name, path in routes() if name not in PUBLIC and path != "/api/v1/"]
    assert len(walked) > 25
    for name, path in walked:
        assert get_resolver().resolve(path).url_name == name
        answers = [client.generic(method, path) for method in METHODS]
        for answer in answers:
            to_sign_in = answer.status_code == 302 and answer.url.startswith("/sign-in")
            assert to_sign_in or answer.status_code in (401, 405), (path, answer.status_code)


def test_no_route_with_an_id_serves_an_outsider(one_of_each, client_of, outsider, owner):
    theirs = client_of(outsider)
    bodies = {"analyses": {"recipe": {}}, "check": {"recipe": {}}, "batches": {"files": []}}
    bodies["finish"] = {"checksums": {}}
    walked = [path for name, path in routes() if name not in PUBLIC and "/1" in path]
    assert len(walked) > 20
    for path in walked:
        body = {"role": "viewer"} if "/members/" in path else bodies.get(path.split("/")[-1], {})
        statuses = {
            getattr(theirs, method.lower())(path, body, content_type="application/json").status_code
            for method in METHODS
        }
        assert statuses - {405} == {404}, (path, statuses)
    for path in ("studies/1", "batches/1", "recordings/1", "analyses/1", "steps/1/log"):
        assert client_of(owner).get(f"/api/v1/{path}").status_code == 200


def test_pages_may_reach_no_other_host(db, client):
    policy = client.get("/sign-in", follow=True)["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "http" not in policy and "*" not in policy


def test_health_needs_the_broker(study, client):
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()) == (503, {"database": True, "broker": False})
