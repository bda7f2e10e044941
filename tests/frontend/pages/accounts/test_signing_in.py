import time

import pytest
from django.contrib.auth.hashers import make_password
from django.contrib.sessions.backends.db import SessionStore
from django.core.cache import caches
from django.db import connection
from django.test import Client

from sylvian_platform.models import User
from sylvian_platform.services import accounts
from tests.support.accounts import (
    PASSWORD,
    mailed_link,
    reset_password,
    sent_mail,
    signed_in,
    try_password,
    with_password,
)
from tests.support.pages import Page


def is_locked(email, **request):
    answer = try_password(email, **request)
    return answer.status_code == 200 and "too many failed attempts" in Page(answer).text


def test_a_released_password_and_session_still_work(study, client, settings):
    admin = User.objects.create(email="admin@localhost", password=make_password(" with spaces "))
    assert signed_in(try_password("admin@localhost", " with spaces ").client) == admin.email
    session = SessionStore()
    session["_auth_user_id"] = str(admin.pk)
    session["_auth_user_backend"] = "django.contrib.auth.backends.ModelBackend"
    session["_auth_user_hash"] = admin.get_session_auth_hash()
    session.create()
    client.cookies[settings.SESSION_COOKIE_NAME] = session.session_key
    assert signed_in(client) == admin.email


def test_five_failures_lock_one_account_for_five_minutes(owner, viewer, monkeypatch):
    with_password(owner), with_password(viewer)
    for n in range(5):
        elsewhere = {"REMOTE_ADDR": f"192.0.2.{n}", "HTTP_HOST": f"localhost:{n + 1}"}
        assert "do not match" in Page(try_password(owner.email.upper(), "x", **elsewhere)).text
    del caches["default"]  # as in a new process
    assert all(is_locked(owner.email) for _ in range(35))
    assert try_password(viewer.email).url == "/"
    with connection.cursor() as cursor:
        cursor.execute("select count(*) from sylvian_cache")
        assert cursor.fetchone()[0]
    later = time.time() + 301
    monkeypatch.setattr(time, "time", lambda: later)
    assert try_password(owner.email).url == "/"


@pytest.mark.parametrize(
    ("public", "address", "locked"),
    [
        ("", "127.0.0.1", True),
        ("https://sylvian.example.org", "192.0.2.1", True),
        ("https://sylvian.example.org", "127.0.0.1", False),  # the proxy names no client
    ],
)
def test_failures_at_many_accounts_lock_their_address(owner, monkeypatch, public, address, locked):
    monkeypatch.setenv("SYLVIAN_URL", public)
    with_password(owner)
    for n in range(30):
        try_password(f"{n}@example.org", REMOTE_ADDR=address, CSRF_COOKIE="a" * 32)
    assert is_locked(owner.email, REMOTE_ADDR=address, CSRF_COOKIE="b" * 32) == locked
    assert try_password(owner.email, REMOTE_ADDR="192.0.2.2").url == "/"


@pytest.mark.parametrize("onward", ["https://example.org/", "//example.org", "http://localhost:1/"])
def test_signing_in_leads_to_no_other_site(owner, client, onward):
    form = {"username": with_password(owner).email, "password": PASSWORD, "next": onward}
    assert client.post("/sign-in", form).url == "/"


@pytest.mark.parametrize("text", ["", "\0", "<b>", "a" * 100_000], ids=len)
def test_odd_input_is_only_refused(study, with_mail, client, text):
    assert "alert" in Page(try_password(text, text)).having("role")
    assert "alert" in Page(client.post("/password/reset", {"email": text})).having("role")
    assert "no longer works" in Page(client.get(f"/password/reset/{'z' * 13}/a-b")).text


def test_a_reset_link_works_once_and_ends_sessions_and_the_lock(owner, with_mail, client_of):
    earlier = client_of(with_password(owner))
    token = accounts.create_token(owner)
    for _ in range(5):
        try_password(owner.email, "x")
    browser = reset_password(owner.email, "arcuate fasciculus")
    assert signed_in(earlier) is None and signed_in(browser) is None
    assert "no longer works" in Page(Client().get(mailed_link())).text
    assert try_password(owner.email, "arcuate fasciculus").url == "/"
    assert accounts.user_of_token(token) == owner


def test_a_reset_tells_nothing_of_accounts_and_ignores_the_host(owner, with_mail, monkeypatch):
    monkeypatch.setenv("SYLVIAN_URL", "https://sylvian.example.org/")
    accounts.first_admin()

    def ask(email):
        answer = Client().post("/password/reset", {"email": email}, HTTP_HOST="localhost:1")
        return answer.status_code, answer.content.replace(email.encode(), b"")

    for status in (200, 200, 200, 429):
        assert ask(owner.email) == ask("nobody@example.org") == (last := ask("admin@localhost"))
        assert last[0] == status
    assert [message.to for message in sent_mail()] == [[owner.email]] * 3
    assert mailed_link().startswith("https://sylvian.example.org/password/reset/")


def test_with_no_mail_server_a_reset_says_what_to_do(owner, client):
    page = Page(client.post("/password/reset", {"email": owner.email}))
    assert "sylvian user add" in page.text and not page.fields and not sent_mail()
