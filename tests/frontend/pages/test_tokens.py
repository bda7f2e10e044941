import pytest
from playwright.sync_api import expect

from sylvian_platform.models import Study
from sylvian_platform.services.tokens import create_token
from tests.support.accessibility import assert_accessible
from tests.support.browser import watched_page
from tests.support.pages import Page, url

MARKUP = '<img src=x onerror="alert(1)">'


def test_the_form_makes_a_limited_token_whose_name_stays_text(study, analyst, browser):
    form = Page(browser.get(url("account-tokens"))).fields
    made = Page(browser.post(url("account-token"), form | {"name": MARKUP, "study": study.pk}))
    token = analyst.tokens.get()
    assert (token.scope, token.study) == ("read", study)
    assert round((token.expires - token.created).total_seconds() / 86400) == 90
    [secret] = [own["value"] for _, own in made.tags if own.get("id") == "token"]
    listed = browser.get(url("account-tokens"))
    assert MARKUP in Page(listed).text and not Page(listed).having("onerror")
    assert secret not in listed.content.decode()


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"name": "a\0"}, "control characters"),
        ({"scope": "root"}, "no scope 'root'"),
        ({"days": "9" * 5000}, "how long"),
        ({"study": "999"}, "not a member"),
    ],
)
def test_a_refused_form_makes_nothing_and_keeps_what_was_typed(analyst, browser, fault, cause):
    Study.objects.create(pk=999, name="Of others")
    typed = {"name": "MEG room", "scope": "upload", "days": "7"}
    page = Page(browser.post(url("account-token"), typed | fault))
    assert cause in page.text and not analyst.tokens.exists()
    assert all(page.fields[key] == [typed[key]] for key in typed.keys() - fault.keys())


def test_a_study_that_one_has_left_is_not_named(study, analyst, browser):
    create_token(analyst, study=study)
    assert f"Full access {study.name}" in Page(browser.get(url("account-tokens"))).text
    analyst.memberships.all().delete()
    text = Page(browser.get(url("account-tokens"))).text
    assert study.name not in text and "One that you have left" in text


@pytest.mark.slow
def test_the_reference_needs_no_other_host_and_can_be_tried(
    live_server, analyst, browser, chromium_path
):
    cookies = [
        {"name": name, "value": cookie.value, "url": live_server.url}
        for name, cookie in browser.cookies.items()
    ]
    with watched_page(chromium_path) as page:
        page.context.add_cookies(cookies)
        page.goto(live_server.url + url("account-tokens"))
        page.get_by_role("link", name="API reference").click()
        page.locator('h3[data-tag="Studies"]').click()
        page.get_by_text("Create a study").click()
        page.get_by_role("button", name="Try it out").click()
        page.locator("textarea.body-param__text").fill('{"name": "From the reference"}')
        page.get_by_role("button", name="Execute").click()
        expect(page.locator(".live-responses-table")).to_contain_text('"role": "owner"')
        expect(page.locator(".curl-command")).not_to_contain_text("CSRF")
        assert_accessible(page)
    assert analyst.memberships.filter(study__name="From the reference").exists()
