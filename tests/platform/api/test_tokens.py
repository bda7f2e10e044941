from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.test import Client
from django.utils import timezone

from sylvian_platform.models import ApiToken
from sylvian_platform.secret_texts import digest_of
from sylvian_platform.services.studies import create_study
from sylvian_platform.services.tokens import USE_NOTED_EVERY, create_token, user_of_token
from sylvian_platform.services.uploads import open_batch

JSON = "application/json"
TUS = {"Tus-Resumable": "1.0.0", "Upload-Offset": "0"}


def holder(token):
    return Client(headers={"Authorization": f"Bearer {token}"}, enforce_csrf_checks=True)


def test_a_token_is_given_once_and_works_until_it_is_revoked(study, owner, analyst, api_of):
    api = api_of(owner)
    wanted = {"name": " Figures ", "scope": "read", "study": study.pk, "days": 30}
    answer = api("POST", "/tokens", wanted)
    made = answer.json()
    secret = made.pop("token")
    assert "no-store" in answer["Cache-Control"] and secret not in str(ApiToken.objects.values())
    assert (made["name"], made["scope"], made["study"]) == ("Figures", "read", study.pk)
    assert made["expires"].startswith(f"{timezone.now() + timedelta(days=30):%Y-%m-%d}")
    assert api("GET", "/tokens?limit=1").json() == [made]
    me = holder(secret).get("/api/v1/me").json()
    assert (me["email"], me["token"]["id"]) == (owner.email, made["id"])

    assert api_of(analyst)("DELETE", f"/tokens/{made['id']}").status_code == 404
    assert api("DELETE", f"/tokens/{made['id']}").status_code == 204
    assert holder(secret).get("/api/v1/me").status_code == 401


def test_a_browser_has_no_token(owner, client_of):
    me = client_of(owner).get("/api/v1/me").json()
    assert me == {"email": owner.email, "admin": False, "token": None}


@pytest.mark.parametrize("limit", [None, "scope", "study", "days"])
def test_only_a_token_without_limits_manages_tokens(study, owner, limit):
    limits = {"scope": "read", "study": study, "days": 1}
    client = holder(create_token(owner, **{limit: limits[limit]} if limit else {}))
    answers = [
        client.get("/api/v1/tokens"),
        client.post("/api/v1/tokens", {"scope": "full"}, JSON),
        client.delete(f"/api/v1/tokens/{owner.tokens.last().pk}"),
    ]
    assert [each.status_code for each in answers] == ([403] * 3 if limit else [200, 200, 204])


def test_a_token_opens_no_page(owner):
    assert holder(create_token(owner)).get("/account/tokens").url.startswith("/sign-in")


def test_a_token_has_no_more_than_its_users_role_now(study, analyst, outsider, api_of):
    client = holder(create_token(analyst, study=study))
    path = f"/api/v1/studies/{study.pk}"
    assert client.patch(path, {"name": "Mine"}, JSON).status_code == 403
    assert client.get(f"{path}/recordings").status_code == 200
    analyst.memberships.update(role="viewer")
    assert [client.get(each).status_code for each in (path, f"{path}/recordings")] == [200, 404]
    analyst.memberships.all().delete()
    assert client.get(path).status_code == 404
    wanted = {"scope": "read", "study": study.pk}
    assert api_of(outsider)("POST", "/tokens", wanted).status_code == 404


def test_a_token_goes_with_its_study_and_does_not_widen(study, owner):
    token = create_token(owner, study=study)
    study.delete()
    assert user_of_token(token) is None


def test_an_expired_token_says_so(owner):
    client = holder(create_token(owner, days=1))
    assert client.get("/api/v1/studies").status_code == 200
    owner.tokens.update(expires="2020-02-03T00:00Z")
    answer = client.get("/api/v1/studies")
    assert answer.status_code == 401 and "expired on 2020-02-03" in answer.json()["detail"]


def test_use_is_noted_but_not_written_each_time(owner, django_assert_num_queries):
    token = create_token(owner)
    assert owner.tokens.get().last_used is None
    user_of_token(token)
    first = owner.tokens.get().last_used
    with django_assert_num_queries(1):
        user_of_token(token)
    owner.tokens.update(last_used=first - USE_NOTED_EVERY)
    user_of_token(token)
    assert owner.tokens.get().last_used > first


def test_bytes_are_taken_only_with_the_scope_and_the_study(study, analyst):
    address = f"/api/v1/uploads/{open_batch(study, analyst, [('a.fif', 1)]).uploads.get().pk}"

    def status(**limits):
        client = holder(create_token(analyst, **limits))
        sent = client.patch(address, b"x", "application/offset+octet-stream", headers=TUS)
        return sent.status_code

    assert status(scope="read") == 403
    assert status(scope="upload", study=create_study(analyst, "Another")) == 404
    assert status(scope="upload", study=study) == 204


def test_an_upload_token_sees_only_its_users_batches(study, owner, analyst):
    batches = [open_batch(study, user, [("a.fif", 1)]) for user in (analyst, owner)]
    for scope, expected in (("upload", [200, 404]), ("read", [200, 200])):
        client = holder(create_token(analyst, scope=scope))
        assert [client.get(f"/api/v1/batches/{b.pk}").status_code for b in batches] == expected


@pytest.mark.django_db(transaction=True)
def test_a_token_from_before_there_were_limits_has_none(data_folder):
    before = [("sylvian_platform", "0002_real_data")]
    MigrationExecutor(connection).migrate(before)
    old = MigrationExecutor(connection).loader.project_state(before).apps
    user = old.get_model("sylvian_platform.User").objects.create(email="owner@example.org")
    user.tokens.create(digest=digest_of("sylvian_old"))
    call_command("migrate", verbosity=0)

    client = holder("sylvian_old")
    assert client.post("/api/v1/studies", {"name": "New"}, JSON).status_code == 200
    [token] = client.get("/api/v1/tokens").json()
    assert (token["scope"], token["study"], token["expires"]) == ("full", None, None)


def test_a_token_still_reads_when_the_database_cannot_be_written(owner, api_of):
    def full_disk(execute, sql, *rest):
        if sql.startswith("UPDATE"):
            raise OperationalError("database or disk is full")
        return execute(sql, *rest)

    api = api_of(owner)
    with connection.execute_wrapper(full_disk):
        assert api("GET", "/studies").status_code == 200
