"""What holds for every operation in the OpenAPI document, tried on one well-filled study.

With FUZZ_EXAMPLES=100, the fuzzing is thorough and has a new seed.
"""

import copy
import json
import os
import re
from collections import defaultdict
from dataclasses import replace
from types import SimpleNamespace

import hypothesis
import pytest
import schemathesis
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from hypothesis import strategies
from jsonschema_rs import Draft202012Validator
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from sylvian_platform.api import tus
from sylvian_platform.models import User
from sylvian_platform.services.studies import create_study
from sylvian_platform.services.tokens import create_token
from tests.support.api_calls import all_calls, calls_of, operations_in, undoing
from tests.support.filled_study import fill, lasting_install

pytestmark = pytest.mark.django_db

schemathesis.serializer.alias(tus.CONTENT_TYPE, "application/octet-stream")

THOROUGH = int(os.environ.get("FUZZ_EXAMPLES", 0))
ODD_TEXTS = ["a\0b", "a\ud800b", "x" * 5000]
ODD_NUMBERS = [-1, 2**63, 10**400, float("nan")]
# What even a reader causes: a line in the log, and a recording assessed or a head fitted for them.
WRITTEN_BY_READING = {"activity", "assessment", "scene", "apitoken"}


@pytest.fixture(scope="module")
def lab(django_db_setup, django_db_blocker, tmp_path_factory):
    with lasting_install(django_db_blocker, tmp_path_factory) as folder:
        owner = User.objects.create(email="a@example.org", is_admin=True)
        member = User.objects.create(email="b@example.org")
        study = create_study(owner, "Filled study")
        study.memberships.create(user=member, role="analyst")
        known = fill(study, owner, member, folder)
        undone = undoing(folder / "data", folder / "spare")
        token = create_token(owner)
        client = Client(raise_request_exception=False)

        def send(call, token=token):
            body = "" if call.body is None else json.dumps(call.body)
            with undone(call.method):
                answer = client.generic(
                    call.method,
                    f"/api/v1{call.path}",
                    body,
                    "application/json",
                    headers=bearer(token),
                )
                answer.bytes = answer.getvalue()
            return answer

        document = client.get("/api/v1/openapi.json", headers=bearer(token)).json()
        calls = all_calls(document, known)
        answers = {str(call): send(call) for call in calls}
        good = {str(call): call for call in calls if succeeds(answers[str(call)])}
        yield SimpleNamespace(**locals())


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def succeeds(answer):
    assert answer.status_code < 500, (answer.request["PATH_INFO"], answer.exc_info)
    return answer.status_code < 300


def one_for_each_operation(lab):
    return {(call.method, call.route): call for call in reversed(lab.good.values())}.values()


def test_each_operation_succeeds_and_answers_just_what_it_declares(lab):
    refused = {(c.method, c.route) for c in lab.calls}
    refused -= {(c.method, c.route) for c in lab.good.values()}
    assert not refused, "Give their keys valid values in tests/support/filled_study.py."
    components = copy.deepcopy(lab.document["components"])
    for schema in components["schemas"].values():
        schema.setdefault("additionalProperties", "properties" not in schema)
    for call in lab.good.values():
        answer = lab.answers[str(call)]
        responses = lab.document["paths"][call.route][call.method.lower()]["responses"]
        declared = responses[str(answer.status_code)].get("content", {})
        kind = answer["Content-Type"].partition(";")[0]
        assert answer.status_code == 204 or kind in declared or "*/*" in declared, call
        if "schema" in declared.get(kind, ()) and kind == "application/json":
            validator = Draft202012Validator(declared[kind]["schema"] | {"components": components})
            faults = validator.iter_errors(json.loads(answer.bytes))
            assert [fault.message for fault in faults] == [], call


def test_every_list_can_be_paged(lab):
    paged = 0
    for call in (call for call in lab.good.values() if call.method == "GET"):
        whole = lab.answers[str(call)]
        if not whole.bytes.startswith(b"[") or "json" not in whole["Content-Type"]:
            continue
        items = whole.json()
        assert int(whole["X-Total-Count"]) == len(items) and "Link" not in whole, call
        part = lab.send(replace(call, query=call.query | {"limit": 1, "offset": 1}))
        assert (part.json(), "Link" in part) == (items[1:2], len(items) > 2), call
        paged += len(items) > 1
    assert paged >= 10


def test_a_read_only_token_reads_all_and_writes_nothing(lab):
    token = create_token(lab.owner, scope="read")
    for call in one_for_each_operation(lab):
        with CaptureQueriesContext(connection) as queries:
            answer = lab.send(call, token)
        statements = "\n".join(query["sql"] for query in queries)
        written = re.findall(
            r'(?m)^(?:INSERT.*?INTO|UPDATE|DELETE FROM) "\w+?_\w+?_(\w+)', statements
        )
        assert set(written) <= WRITTEN_BY_READING, call
        assert succeeds(answer) or answer.status_code == 403, call
        assert succeeds(answer) or call.method != "GET" or call.route == "/tokens", call


def test_an_upload_token_opens_only_what_sending_files_takes(lab):
    token = create_token(lab.owner, scope="upload")
    answers = {f"{c.method} {c.route}": lab.send(c, token) for c in one_for_each_operation(lab)}
    assert {route for route, answer in answers.items() if answer.status_code != 403} == {
        *("GET /me", "GET /studies", "GET /studies/{study_id}"),
        *("POST /studies/{study_id}/batches", "POST /batches/{batch_id}/finish"),
        *("GET /batches/{batch_id}", "GET /batches/{batch_id}/files"),
    }


def test_a_token_for_one_study_opens_that_one_and_learns_of_no_other(lab):
    own = create_token(lab.owner, study=lab.study)
    other = create_token(lab.owner, study=create_study(lab.owner, "Another"))
    outside = {}
    for call in one_for_each_operation(lab):
        answer = lab.send(call, other)
        if call.path_values.keys() - {"preset_id", "token_id"}:
            assert (lab.send(call, own).status_code < 300, answer.status_code) == (True, 404), call
        elif answer.status_code != 403:
            outside[f"{call.method} {call.route}"] = answer
    assert outside.keys() == {
        *("GET /me", "GET /studies", "GET /analysis-kinds", "GET /formats"),
        *("GET /presets", "GET /presets/{preset_id}", "GET /notices", "POST /notices/read"),
    }
    assert [study["name"] for study in outside["GET /studies"].json()] == ["Another"]
    assert outside["GET /notices"].json() == [] != lab.answers["GET /notices None"].json()


def spoilt(value):
    """Copies, each with one text, key or number that a database or an encoder might choke on."""
    if isinstance(value, dict):
        for key, own in value.items():
            yield from (value | {key: odd} for odd in spoilt(own))
        yield from (value | {odd: "a"} for odd in ODD_TEXTS)
    elif isinstance(value, list):
        for first in value[:1]:
            yield from ([odd, *value[1:]] for odd in spoilt(first))
    else:
        yield from ODD_TEXTS if isinstance(value, str) else ODD_NUMBERS


def test_odd_values_in_good_requests_give_no_server_error(lab):
    failures = []
    for call in lab.good.values() if THOROUGH else one_for_each_operation(lab):
        tries = [replace(call, body=body) for body in spoilt(call.body or {}) if call.body]
        for name, value in call.path_values.items():
            odd = "a%00b" if isinstance(value, str) else 2**63
            tries.append(replace(call, path_values=call.path_values | {name: odd}))
        for each in lab.document["paths"][call.route][call.method.lower()]["parameters"]:
            if each["in"] == "query" and each["name"] not in ("limit", "offset"):
                odds = ("a\0b", 2**63, "nan")
                tries += [replace(call, query=call.query | {each["name"]: odd}) for odd in odds]
        answers = ((each, lab.send(each)) for each in tries)
        failures += [f"{each}: {got.exc_info[1]!a:.200}" for each, got in answers if got.exc_info]
    assert not failures, "\n".join(failures)


@pytest.fixture
def open_connection():
    """As Django's test client does, for the end of a request would close it."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def test_schemathesis_finds_no_server_error_and_no_undeclared_answer(lab, open_connection):
    headers = bearer(lab.token)
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", WSGIHandler(), headers=headers)
    statuses = defaultdict(set)
    failures = []
    for method, route, described in operations_in(lab.document):
        calls = list(calls_of(lab.document, lab.known, method, route, described))
        good = [call for call in calls if str(call) in lab.good] or calls
        # Most routes without a body take only ids, for which the real ones are used anyway.
        with_faults = THOROUGH or "requestBody" in described
        modes = GenerationMode if with_faults else [GenerationMode.POSITIVE]
        cases = [schema[route][method].as_strategy(mode) for mode in modes]

        @hypothesis.settings(
            max_examples=THOROUGH or (8 if with_faults else 2),
            derandomize=not THOROUGH,
            database=None,
            deadline=None,
            phases=[hypothesis.Phase.generate],
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(
            strategies.one_of(cases),
            strategies.sampled_from(calls if THOROUGH else good),
            strategies.data(),
        )
        def fuzz(case, call, data):
            """Some real values take the place of drawn ones, or nothing would get past a 404."""

            def kept(real):
                return {
                    key: value
                    for key, value in real.items()
                    if key.endswith("_id") or not data.draw(strategies.booleans())
                }

            case.path_parameters = (case.path_parameters or {}) | kept(call.path_values)
            if isinstance(case.body, dict):
                case.body |= kept(call.body)
            with lab.undone(call.method):
                answer = case.call(headers=headers)
            statuses[call.method, call.route].add(answer.status_code)
            if answer.status_code == 507:  # the one refusal above 499: a size that cannot fit
                assert "507" in lab.document["paths"][call.route][call.method.lower()]["responses"]
                assert "has room for" in answer.json()["detail"]
                return
            case.validate_response(answer, checks=[not_a_server_error, response_schema_conformance])

        try:
            fuzz()
        except BaseExceptionGroup as found:
            failures.append(f"{method} {route}: {found.message} {found.exceptions}")
    assert not failures, "\n".join(failures)
    assert [route for route, seen in statuses.items() if seen <= {401, 403, 404}] == []
    assert len(statuses) == len(list(operations_in(lab.document)))
