from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from sylvian import InputError
from sylvian_platform.models import ApiToken, SignInLink
from sylvian_platform.services import accounts
from sylvian_platform.services.demo import start_demo


def follow(link, **options):
    client = Client()
    client.get(link, follow=True, **options)
    return client.session.get("_auth_user_id")


def test_a_link_signs_in_once(owner):
    link = accounts.create_link(owner)
    assert follow(link) == str(owner.pk)
    assert follow(link) is None


def test_previews_do_not_spend_a_link(owner):
    link = accounts.create_link(owner)
    second_hop = Client().get(link).url
    assert Client().get(second_hop).status_code == 403
    with_cookies = Client()
    assert with_cookies.head(with_cookies.head(link).url).status_code == 403
    assert follow(link, headers={"Sec-Purpose": "prefetch;prerender"}) is None
    assert follow(link) == str(owner.pk)


def test_a_link_expires(owner):
    link = accounts.create_link(owner)
    SignInLink.objects.update(expires=timezone.now() - timedelta(seconds=1))
    assert follow(link) is None


def test_a_closed_account_cannot_use_its_link_or_token(owner, api_of):
    link, api = accounts.create_link(owner), api_of(owner)
    assert api("GET", "/studies").status_code == 200
    owner.is_active = False
    owner.save()
    assert api("GET", "/studies").status_code == 401
    assert follow(link) is None


def test_secrets_are_not_stored(owner):
    token, secret = accounts.create_token(owner), accounts.create_link(owner).rsplit("/", 1)[1]
    stored = str([*ApiToken.objects.values(), *SignInLink.objects.values()])
    assert token[-20:] not in stored and secret[-20:] not in stored


def test_a_session_needs_its_csrf_token_to_change_anything(owner, client_of):
    browser = client_of(owner, enforce_csrf_checks=True)
    browser.cookies["csrftoken"] = "a" * 32
    request = {"path": "/api/v1/studies", "data": {"name": "A"}, "content_type": "application/json"}
    assert browser.post(**request).status_code == 403
    assert browser.post(**request, headers={"X-CSRFToken": "a" * 32}).status_code == 200
    assert browser.post(**request, headers={"Authorization": "Bearer wrong"}).status_code == 401


def test_accounts_have_no_password_and_ignore_letter_case(study):
    user = accounts.add_user(" New@Example.org ")
    assert not user.has_usable_password()
    assert accounts.add_user("new@example.org") == accounts.find_user("NEW@example.org") == user
    with pytest.raises(InputError, match="not an e-mail address"):
        accounts.add_user("new")


def test_administrators_get_the_demo_and_nothing_else(study, api_of):
    early = accounts.add_user("early@example.org", admin=True)
    demo = start_demo()
    late = accounts.add_user("late@example.org", admin=True)
    assert start_demo() == demo
    for admin in (early, late):
        [seen] = api_of(admin)("GET", "/studies").json()
        assert (seen["id"], seen["preparing"]) == (demo.pk, True)
    assert api_of(accounts.add_user("plain@example.org"))("GET", "/studies").json() == []
