"""What holds for every response. tests/access has who may use each route."""

import pytest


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
        ("DELETE", "/analyses/1", 405, "DELETE is not allowed here. Use GET, PATCH."),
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
