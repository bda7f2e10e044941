"""Every route, method and Dash callback, tried by every kind of caller against its rule."""

import re

import pytest
from django.db import connection

from sylvian_frontend.results.app import app
from tests.access.lab import routes
from tests.access.rules import CALLERS, DASH_GATES, DASH_ROUTES, LINK_HOLDER, PUBLIC, RULES

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
_WRITE = re.compile(r'^(?:INSERT INTO|UPDATE|DELETE FROM) "(\w+)"')
_WRITTEN_BY_KNOCKING = {"sylvian_platform_apitoken", "django_session"}  # the time of last use
# To anyone who may ask, these say that there is no such thing: the lab has no second factor.
_ABSENT = {"mfa_view_recovery_codes", "mfa_download_recovery_codes", "mfa_deactivate_totp"}


def send(lab, caller, request, *, own=False, **options):
    """The response, with the tables that it wrote to. Nothing of it lasts."""
    client, written = lab.client(caller, **options), set()

    def watch(execute, sql, *rest):
        written.update(_WRITE.findall(sql))
        return execute(sql, *rest)

    with lab.undone(request.method):
        if own:
            lab.hand_over(caller)
        with connection.execute_wrapper(watch):
            response = client.generic(*vars(request).values(), HTTP_TUS_RESUMABLE="1.0.0")
    response.written = written - _WRITTEN_BY_KNOCKING
    return response


def outcome(response):
    if response.status_code == 302 and response.url.startswith("/sign-in?next="):
        return "sign in"
    return "sign in" if response.status_code == 401 else response.status_code


def refusals(caller, rule, pattern):
    """To someone outside the study, what exists must look like what does not."""
    if rule is LINK_HOLDER:
        return {404}
    if caller in ("anonymous", "holder"):
        return {"sign in"} if rule.allowed or rule.if_their_own else {404}
    outside = caller in ("outsider", "removed") and "preset" not in pattern.partition("<")[0]
    return {404} if outside else {403, 404}


def faults_of(lab, route, method, rule):
    name, _, pattern = route
    cases = [(False, rule.allowed)] + [(True, rule.if_their_own)] * bool(rule.if_their_own)
    for caller in CALLERS:
        ways = [False] + [True] * (pattern.startswith("api/") and caller in lab.tokens)
        for (own, allowed), by_token in ((case, way) for case in cases for way in ways):
            if by_token and name == "api-docs":  # a page
                continue
            if name in DASH_GATES:
                groups = [g for g in lab.dash_requests(caller, name) if g[0].method == method]
            else:
                groups = [lab.requests(caller, route, method, own=own)]
            for requests in groups:
                answers = (send(lab, caller, r, own=own, by_token=by_token) for r in requests)
                if caller in allowed:
                    fault = _unserved(answers, name, rule)
                else:
                    fault = _unrefused(answers, refusals(caller, rule, pattern))
                if fault:
                    yield f"{method} {name} as {caller} ({own=}, {by_token=}): {fault}"


def _unserved(answers, name, rule):
    refused = {"sign in", 403, 404, 405}
    if rule is PUBLIC:  # asked with no valid secret, which they turn down as they see fit
        refused = {"sign in", 405}
    elif name in _ABSENT:
        refused -= {404}
    seen = []
    for answer in answers:
        seen.append(outcome(answer))
        if seen[-1] == 500:
            return "a crash"
        if seen[-1] not in refused:
            unguarded = "text/html" in answer.get("Content-Type", "") and not _has_policy(answer)
            return "no content security policy" * unguarded
    return f"refused with {seen}"


def _has_policy(response):
    policy = response.get("Content-Security-Policy", "")
    scripts = re.search("script-src ([^;]*)", policy)
    return policy.startswith("sandbox") or (scripts and "'unsafe-inline'" not in scripts[1])


def _unrefused(answers, expected):
    """A variant that does not fit the schema gets a 400 before any record is looked up."""
    answers = list(answers)
    outcomes = {outcome(answer) for answer in answers} - {400}
    if written := [answer.written for answer in answers if answer.written]:
        return f"wrote to {written}"
    return "" if outcomes and outcomes <= expected else f"answered {outcomes}, not {expected}"


def test_the_walk_notices_a_write(lab):
    (route,) = (each for each in routes() if each[0] == "study-rename")
    assert send(lab, "owner", lab.requests("owner", route, "POST")[0]).written


def test_every_route_keeps_to_its_declared_rule(lab):
    walked = list(routes())
    assert len(walked) > 200
    assert {name for name, *_ in walked} == set(RULES), "Give each route a rule in rules.py."
    faults = [
        fault
        for route in walked
        for method, rule in RULES[route[0]].items()
        for fault in faults_of(lab, route, method, rule)
    ]
    assert not faults, "\n".join(faults)


def test_no_route_takes_a_method_that_has_no_rule(lab):
    declared = {}
    for name, _, pattern in routes():
        declared.setdefault(pattern, set()).update(RULES[name])
    faults = []
    for route in routes():
        name, _, pattern = route
        caller = "holder" if name.startswith("shared") else "owner"
        for method in sorted(set(METHODS) - declared[pattern]):
            request = lab.requests(caller, route, next(iter(RULES[name])))[0]
            answer = send(lab, caller, type(request)(method, request.path))
            if answer.status_code != (404 if name == "api-root" else 405):
                faults.append(f"{method} {name}: {answer.status_code}")
    assert not faults, "\n".join(faults)


def test_a_session_changes_nothing_without_the_csrf_token(lab):
    faults = []
    for route in routes():
        for method, rule in RULES[route[0]].items():
            if method in METHODS[1:] and rule is not LINK_HOLDER:
                request = lab.requests("owner", route, method)[0]
                answer = send(lab, "owner", request, own=True, enforce_csrf_checks=True)
                if answer.status_code != 403 or answer.written:
                    faults.append(f"{method} {route[0]}: {answer.status_code}")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(("gate", "caller"), [("result-dash", "owner"), ("shared-dash", "holder")])
def test_the_rest_of_dash_is_closed(gate, caller, lab):
    client, page = lab.client(caller), lab.page(caller, gate)
    others = {str(rule) for rule in app.server.url_map.iter_rules()} - set(DASH_ROUTES)
    assert others and client.get(f"{page}_dash-layout").status_code == 200
    for route in others:
        path = page + re.sub("<[^>]+>", "x", route).lstrip("/")
        assert {client.generic(method, path).status_code for method in METHODS} == {404}, path


def test_an_own_result_opens_no_way_to_compare_with_another(lab):
    theirs = lab.users["outsider"].memberships.get().study.analyses.create(state="done")
    for prefix in ("", "/api/v1"):
        for first, second in ((theirs, lab.analysis), (lab.analysis, theirs)):
            path = f"{prefix}/analyses/{first.pk}/compare/{second.pk}"
            assert lab.client("outsider").get(path).status_code == 404
