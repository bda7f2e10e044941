"""Against a provider on loopback, over real HTTP."""

from urllib.parse import urlsplit

import pytest
from django.test import Client

from sylvian import InputError
from sylvian_platform import sign_in_settings
from sylvian_platform.access import role_in
from sylvian_platform.models import User
from sylvian_platform.services import accounts
from tests.support.accounts import (
    NEW_PASSWORD,
    app_code,
    signed_in,
    try_password,
    turn_on_two_factor,
    with_password,
)
from tests.support.openid import QUIET, local_provider, settings_for
from tests.support.pages import Page, url

pytestmark = QUIET
GUEST = "guest@example.org"


@pytest.fixture(scope="module")
def issuer():
    with local_provider() as connection:
        yield connection


@pytest.fixture
def provider(issuer, study, monkeypatch):
    for name, value in settings_for(issuer).items():
        monkeypatch.setenv(name, value)
    return issuer


def visit(provider, email, verified=True, onward="", choice=None):
    """A browser, and where the provider sends it back to."""
    provider.put("/users/someone", json={"email": email, "email_verified": verified})
    client = Client(HTTP_HOST="localhost")
    there = client.get("/sign-in/openid", {"next": onward}).url
    assert "code_challenge=" in there
    return client, provider.post(there, data=choice or {"sub": "someone"}).headers["Location"]


def arrive(provider, email, **options):
    client, back = visit(provider, email, **options)
    return client.get(back, follow=True)


def test_an_account_signs_in_and_keeps_its_password(provider, study, owner, client):
    with_password(owner)
    assert "Sign in with University" in Page(client.get("/sign-in")).text
    answer = arrive(provider, owner.email.title(), onward=url("members", study))
    assert answer.redirect_chain == [(url("members", study), 302)]
    assert signed_in(answer.client) == signed_in(try_password(owner.email).client) == owner.email


@pytest.mark.parametrize(
    ("email", "verified", "cause"),
    [
        ("owner@example.org", False, "no verified"),
        ("owner@example.org", "false", "no verified"),
        ("owner@example.org", None, "no verified"),
        (GUEST, False, "no verified"),
        ("admin@localhost", True, "no verified"),
        ("<b>", True, "no verified"),
        ("stranger@example.org", True, "has no account"),
        ("viewer@example.org", True, "is closed"),
    ],
)
def test_who_is_refused(provider, invite, viewer, email, verified, cause):
    invite(GUEST), accounts.first_admin()
    User.objects.filter(pk=viewer.pk).update(is_active=False)
    answer = arrive(provider, email, verified=verified)
    assert cause in Page(answer).text
    assert signed_in(answer.client) is None and User.objects.count() == 3


def test_an_invited_address_gets_an_account_and_its_study(provider, study, invite):
    answer = arrive(provider, GUEST, onward=urlsplit(invite(GUEST, "analyst")).path)
    guest = accounts.find_user(GUEST)
    assert study.name in Page(answer).text and role_in(guest, study) == "analyst"
    assert guest.is_address_proved and not guest.is_vouched_for


def test_open_sign_up_admits_a_stranger(provider, monkeypatch):
    monkeypatch.setenv("SYLVIAN_SIGN_UP", "open")
    assert signed_in(arrive(provider, GUEST).client) == GUEST


def test_a_verified_address_takes_over_its_account(provider, invite):
    squatter = Client().post(invite(GUEST), NEW_PASSWORD).client
    answer = arrive(provider, GUEST)
    assert "now confirmed" in Page(answer).text and signed_in(answer.client) == GUEST
    assert signed_in(squatter) is signed_in(try_password(GUEST).client) is None


def test_the_second_factor_is_still_asked_for(provider, analyst, browser):
    key = turn_on_two_factor(browser)
    client = arrive(provider, analyst.email).client
    assert signed_in(client) is None
    client.post("/sign-in/code", {"code": app_code(key)})
    assert signed_in(client) == analyst.email


def test_an_answer_counts_only_in_the_browser_that_asked(provider, owner, client):
    asker, back = visit(provider, owner.email)
    assert "did not go through" in Page(client.get(back, follow=True)).text
    assert asker.get(back).url == "/" and signed_in(client) is None


def test_a_refusal_or_a_broken_provider_leads_back(provider, owner, client, monkeypatch):
    refused = arrive(provider, owner.email, choice={"action": "deny"})
    assert "You can try again" in Page(refused).text
    asker, back = visit(provider, owner.email)
    assert "did not answer" in Page(asker.get(f"{back}&code=wrong", follow=True)).text
    monkeypatch.setenv("SYLVIAN_OIDC_ISSUER", f"{provider.base_url}/elsewhere")
    assert "did not answer" in Page(client.get("/sign-in/openid", follow=True)).text


def test_with_no_provider_there_are_no_such_pages(study, client):
    for page in ("/sign-in/openid", "/sign-in/openid/callback"):
        assert client.get(page).status_code == 404


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("ISSUER", "http://login.example.org", "https://"),
        ("ISSUER", "https://[", "https://"),
        ("CLIENT_SECRET", "", "also needs SYLVIAN_OIDC_CLIENT_SECRET"),
    ],
)
def test_a_bad_setting_is_named(provider, monkeypatch, name, value, cause):
    monkeypatch.setenv(f"SYLVIAN_OIDC_{name}", value)
    with pytest.raises(InputError, match=cause):
        sign_in_settings.openid_provider()
