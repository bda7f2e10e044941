import pytest
from django.test import Client

from sylvian import InputError
from sylvian_platform import sign_in_settings
from sylvian_platform.services import accounts
from tests.support.accounts import NEW_PASSWORD, mailed_link, sent_mail, signed_in
from tests.support.pages import Page

NEW = "new@example.org"


def sign_up(email):
    return Client().post("/sign-up", {"email": email, **NEW_PASSWORD})


def test_sign_up_is_closed_until_it_is_opened(owner, client, monkeypatch):
    assert sign_up(NEW).status_code == 404
    assert "/sign-up" not in Page(client.get("/sign-in")).having("href")
    monkeypatch.setenv("SYLVIAN_SIGN_UP", "open")
    assert "/sign-up" in Page(client.get("/sign-in")).having("href")
    assert signed_in(sign_up(NEW).client) == NEW
    user = accounts.find_user(NEW)
    assert not (user.is_address_proved or user.is_vouched_for or user.is_admin)
    for email, cause in [(owner.email, "already has"), ("admin@localhost", "cannot receive")]:
        page = Page(answer := sign_up(email))
        assert cause in page.text and page.fields["email"] == [email]
        assert signed_in(answer.client) is None


def test_with_mail_the_address_is_proved_first(owner, with_mail, monkeypatch):
    monkeypatch.setenv("SYLVIAN_SIGN_UP", "open")
    known = Page(sign_up(owner.email)).text
    assert "already has an account" in sent_mail()[0].body
    assert Page(sign_up(NEW)).text == known.replace(owner.email, NEW)
    link = mailed_link()
    assert Client().get(link).status_code == 200 and Client().get(link + "x").status_code == 404
    assert signed_in(Client().post(link, NEW_PASSWORD).client) == NEW
    assert accounts.find_user(NEW).is_address_proved
    assert Client().post(link, NEW_PASSWORD).status_code == 404
    assert [sign_up(NEW).status_code for _ in range(3)] == [200, 200, 429]
    assert len(sent_mail()) == 4


def test_an_unclear_setting_does_not_open_it(monkeypatch):
    monkeypatch.setenv("SYLVIAN_SIGN_UP", "no")
    with pytest.raises(InputError, match="open or closed"):
        sign_in_settings.is_sign_up_open()
