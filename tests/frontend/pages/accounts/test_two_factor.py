import time

import pytest
from django.test import Client

from sylvian import InputError
from sylvian_platform.services import accounts
from tests.support.accounts import (
    PASSWORD,
    app_code,
    reset_password,
    signed_in,
    try_password,
    turn_on_two_factor,
    with_password,
)
from tests.support.pages import Page

CODE = "/sign-in/code"


@pytest.fixture
def key(owner):
    return turn_on_two_factor(try_password(with_password(owner).email).client)


@pytest.fixture
def wait(monkeypatch):
    now = time.time
    return lambda seconds: monkeypatch.setattr(time, "time", lambda: now() + seconds)


def by_password(user, client_of):
    return try_password(user.email).client


def by_link(user, client_of, client=None):
    client = client or Client()
    assert client.get(accounts.create_link(user), follow=True).redirect_chain[-1][0] == CODE
    return client


def by_link_as_another(user, client_of):
    return by_link(user, client_of, client_of(accounts.add_user("other@example.org")))


def by_reset(user, client_of):
    client = reset_password(user.email, "arcuate fasciculus")
    client.post("/sign-in", {"username": user.email, "password": "arcuate fasciculus"})
    return client


@pytest.mark.parametrize("way", [by_password, by_link, by_link_as_another, by_reset])
def test_every_way_in_asks_for_the_code(owner, key, with_mail, client_of, way):
    owner.refresh_from_db()
    client = way(owner, client_of)
    assert signed_in(client) is None and client.get("/api/v1/studies").status_code == 401
    assert client.post(CODE, {"code": app_code(key)}).url == "/"
    assert signed_in(client) == owner.email


def test_a_code_alone_opens_nothing_and_works_once(owner, key, client):
    code = {"code": app_code(key)}
    assert client.post(CODE, code).url == "/sign-in"
    assert try_password(owner.email).client.post(CODE, code).url == "/"
    assert "Incorrect" in Page(try_password(owner.email).client.post(CODE, code)).text


def test_guesses_are_throttled_across_sign_ins(owner, key):
    client = try_password(owner.email).client
    assert "required" in Page(client.post(CODE, {"credential": "{}"})).text
    for guess in ("1", "ü", "<b>", "4", "5" * 9999):
        assert "Incorrect" in Page(client.post(CODE, {"code": guess})).text
    client = try_password(owner.email).client
    assert "too many" in Page(client.post(CODE, {"code": app_code(key)})).text


def test_recovery_codes_work_once_and_can_be_replaced(browser, analyst, client_of):
    assert browser.get("/account/confirm/password").url == "/account"
    turn_on_two_factor(browser)  # with no password, as after a link
    codes = browser.get("/account/two-factor/codes.txt").content.decode().split()
    assert len(codes) == 10 and codes[0] in Page(browser.get("/account/two-factor/codes")).text

    def opens(code):
        return by_link(analyst, client_of).post(CODE, {"code": code}).status_code == 302

    assert opens(codes[0]) and not opens(codes[0])
    assert "9 recovery codes left" in Page(browser.get("/account")).text
    browser.post("/account/two-factor/codes/new")
    assert not opens(codes[1])


def test_an_old_session_must_confirm_and_then_only_by_code(owner, wait):
    client = try_password(with_password(owner).email).client
    wait(301)
    asking = client.get("/account/two-factor/on").url
    assert client.post(asking, {"password": PASSWORD}).url == "/account/two-factor/on"
    key = turn_on_two_factor(client)

    wait(700)
    for page in ("codes", "codes.txt", "codes/new", "off"):
        assert client.get(f"/account/two-factor/{page}").url.startswith("/account/confirm/code")
    assert client.post(asking, {"password": PASSWORD}).url.startswith("/account/confirm/code")
    asking = client.post("/account/two-factor/off").url
    assert try_password(owner.email).url == CODE
    assert client.post(asking, {"code": app_code(key)}).url == "/account"
    assert try_password(owner.email).url == "/"


def test_the_operator_can_turn_it_off(owner, key):
    accounts.turn_off_two_factor(owner)
    assert try_password(owner.email).url == "/"
    with pytest.raises(InputError, match="does not use"):
        accounts.turn_off_two_factor(owner)
