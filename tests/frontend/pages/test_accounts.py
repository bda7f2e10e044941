from sylvian_platform.services.accounts import create_token, user_of_token
from tests.support.pages import Page, url

PASSWORD = "planum temporale"


def set_password(client, first, second):
    return client.post(url("account-password"), {"new_password1": first, "new_password2": second})


def test_setting_a_password_lets_one_sign_in_and_signs_out_other_browsers(
    analyst, browser, client_of, client, study
):
    other = client_of(analyst)
    assert (
        "Your password is set"
        in Page(browser.get(set_password(browser, PASSWORD, PASSWORD).url)).text
    )
    assert other.get("/").status_code == 302

    form = Page(client.get(url("data", study), follow=True)).fields
    form |= {"username": " Analyst@Example.org", "password": PASSWORD}
    assert client.post(url("sign-in"), form).url == url("data", study)


def test_a_weak_or_mistyped_password_is_refused(analyst, browser):
    assert "too short" in Page(set_password(browser, "abc", "abc")).text
    assert "match" in Page(set_password(browser, PASSWORD, PASSWORD[1:])).text
    analyst.refresh_from_db()
    assert not analyst.has_usable_password()


def test_a_failed_sign_in_keeps_the_address_and_says_how_to_get_a_link(analyst, client):
    page = Page(client.post(url("sign-in"), {"username": analyst.email, "password": "x"}))
    assert "do not match an account" in page.text and "sylvian user add" in page.text
    assert page.fields["username"] == [analyst.email]


def test_an_expired_link_says_so(study, client):
    assert "has been used or has expired" in Page(client.get("/link/abc123", follow=True)).text


def test_signing_out(browser):
    assert browser.post(url("sign-out")).url == url("sign-in")
    assert browser.get("/").status_code == 302


def test_a_token_is_shown_once_and_only_its_owner_can_revoke_it(
    analyst, viewer, browser, client_of
):
    made = browser.post(url("account-token"))
    (token,) = [own["value"] for _, own in Page(made).tags if own.get("id") == "token"]
    assert user_of_token(token) == analyst and "no-store" in made["Cache-Control"]
    assert token not in browser.get(url("account")).content.decode()

    revoke = {"digest": analyst.tokens.get().digest}
    second = create_token(analyst)
    client_of(viewer).post(url("account-token-revoke"), revoke)
    assert user_of_token(token) == analyst
    browser.post(url("account-token-revoke"), revoke)
    assert (user_of_token(token), user_of_token(second)) == (None, analyst)
