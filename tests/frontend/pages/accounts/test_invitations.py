import pytest
from django.test import Client
from django.utils import timezone

from sylvian_platform.access import role_in
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Invitation, User
from sylvian_platform.services import accounts, invitations
from sylvian_platform.services.studies import create_study, remove_member, set_member
from tests.support.accounts import (
    NEW_PASSWORD,
    mailed_link,
    reset_password,
    sent_mail,
    signed_in,
    try_password,
    turn_on_two_factor,
    with_password,
)
from tests.support.pages import Page, url

GUEST = "guest@example.org"


def join(link):
    return Client().post(link, NEW_PASSWORD).client


def test_a_copied_link_is_shown_once_survives_previews_and_works_once(study, owner, client_of):
    browser, members = client_of(owner), url("members", study)
    shown = browser.post(members, {"invite": "", "email": GUEST, "role": "analyst"})
    [link] = [own["value"] for _, own in Page(shown).tags if own.get("id") == "invitation-link"]
    later = browser.get(members)
    assert "no-store" in shown["Cache-Control"] and link not in later.content.decode()
    assert f"{GUEST} By copied link" in Page(later).text

    assert Client().head(link).status_code == Client().get(link).status_code == 200
    assert "cannot accept" in Page(browser.post(link, NEW_PASSWORD)).text
    assert "too short" in Page(Client().post(link, dict.fromkeys(NEW_PASSWORD, "abc"))).text
    assert Client(enforce_csrf_checks=True).post(link, NEW_PASSWORD).status_code == 403
    assert signed_in(join(link)) == GUEST == signed_in(try_password(GUEST).client)
    assert role_in(accounts.find_user(GUEST), study) == "analyst"
    assert Client().get(link).status_code == 404
    assert study.activities.first().text == f"Joined as analyst, invited by {owner.email}."


def test_a_mailed_link_is_not_shown_and_proves_the_address(study, owner, client_of, with_mail):
    study.name = "<b>=A1</b>"
    study.save()
    form = {"invite": "", "email": GUEST, "role": "viewer"}
    answer = client_of(owner).post(url("members", study), form, follow=True)
    assert "on its way" in Page(answer).text and b"/invitation/" not in answer.content
    assert study.name in sent_mail()[0].subject and not hasattr(sent_mail()[0], "alternatives")
    assert f"Join {study.name}" in Page(Client().get(mailed_link())).text
    join(mailed_link())
    guest = accounts.find_user(GUEST)
    assert guest.is_address_proved and not guest.is_vouched_for


def test_a_link_never_opens_an_account_that_exists(study, outsider, invite, client_of):
    link, password = invite(outsider.email), outsider.password
    assert "Sign in to accept" in Page(answer := Client().post(link, NEW_PASSWORD)).text
    with pytest.raises(Conflict, match="already has an account"):  # made while the form was open
        invitations.accept_as_new(Invitation.objects.get(), "arcuate fasciculus")
    outsider.refresh_from_db()
    assert (signed_in(answer.client), role_in(outsider, study)) == (None, None)
    assert outsider.password == password
    assert client_of(outsider).post(link).url == url("study", study)


@pytest.mark.parametrize("end", ["expiry", "withdrawal", "demotion", "removal", "membership"])
def test_what_ends_an_invitation(study, owner, analyst, outsider, invite, client_of, end):
    set_member(study, analyst.email, "owner")
    link, guest = invite(outsider.email, "owner"), client_of(outsider)
    assert guest.get(link).status_code == 200
    if end == "expiry":
        Invitation.objects.update(expires=timezone.now())
    elif end == "withdrawal":
        client_of(analyst).post(url("members", study), {"withdraw": "", "email": outsider.email})
    elif end == "demotion":
        set_member(study, owner.email, "analyst")
        set_member(study, owner.email, "owner")
    elif end == "removal":
        remove_member(study, owner.email)
    else:
        set_member(study, outsider.email, "viewer")
        remove_member(study, outsider.email)
    assert guest.post(link).status_code == 404 and role_in(outsider, study) is None


def test_an_expired_invitation_is_listed_and_can_be_renewed(study, owner, invite, client_of):
    invite(GUEST)
    Invitation.objects.update(expires=timezone.now())
    browser, members = client_of(owner), url("members", study)
    assert "Expired" in Page(browser.get(members)).text
    renewed = browser.post(members, {"renew": "", "email": GUEST})
    assert signed_in(join(renewed.context["delivery"].link)) == GUEST
    assert "has been accepted" in Page(browser.post(members, {"renew": "", "email": GUEST})).text


def test_only_its_inviter_can_add_an_account_of_unproved_address(owner, outsider, invite):
    join(invite(GUEST))
    theirs = create_study(outsider, "Patients")
    with pytest.raises(Conflict, match="Invite them instead"):
        set_member(theirs, GUEST, "viewer", by=outsider)
    assert set_member(create_study(owner, "Second"), GUEST, "viewer", by=owner)
    accounts.add_user(GUEST)
    assert set_member(theirs, GUEST, "viewer", by=outsider)


@pytest.mark.parametrize("proof", ["reset", "operator"])
def test_the_holder_of_an_address_takes_over_its_account(invite, request, proof):
    squatter = join(invite(GUEST))
    token = accounts.create_token(accounts.find_user(GUEST))
    assert signed_in(squatter) == accounts.user_of_token(token).email == GUEST
    if proof == "reset":
        request.getfixturevalue("with_mail")
        reset_password(GUEST, "arcuate fasciculus")
    else:
        accounts.add_user(GUEST)
    assert signed_in(squatter) is signed_in(try_password(GUEST).client) is None
    assert accounts.user_of_token(token) is None
    guest = accounts.find_user(GUEST)
    assert guest.is_address_proved and not guest.is_vouched_for


def test_taking_over_keeps_the_second_factor(invite, request):
    turn_on_two_factor(join(invite(GUEST)))
    request.getfixturevalue("with_mail")
    reset_password(GUEST, "arcuate fasciculus")
    assert try_password(GUEST, "arcuate fasciculus").url == "/sign-in/code"


def test_a_password_being_set_does_not_undo_a_takeover(invite, monkeypatch):
    squatter, set_password = join(invite(GUEST)), User.set_password

    def take_over_meanwhile(user, password):
        accounts.add_user(GUEST)
        set_password(user, password)

    with monkeypatch.context() as patch:
        patch.setattr(User, "set_password", take_over_meanwhile)
        squatter.post("/account/password", NEW_PASSWORD)
    assert signed_in(squatter) is signed_in(try_password(GUEST).client) is None


def test_adding_a_known_account_again_changes_nothing(owner):
    browser = try_password(with_password(owner).email).client
    accounts.add_user(owner.email)
    assert signed_in(browser) == signed_in(try_password(owner.email).client) == owner.email


def test_server_folders_need_the_operators_word(invite, client_of, api_of, tmp_path, monkeypatch):
    (tmp_path / "meg" / "patients").mkdir(parents=True)
    monkeypatch.setenv("SYLVIAN_IMPORT_FOLDERS", f"meg={tmp_path / 'meg'}")
    join(invite(GUEST))
    own = create_study(accounts.find_user(GUEST), "Mine")
    page, route = (
        f"{url('data-server-folders', own)}?folder=meg",
        f"/studies/{own.pk}/server-folders",
    )

    def answers():
        guest = accounts.find_user(GUEST)
        browser, api = client_of(guest), api_of(guest)
        by_api = [api("GET", f"{route}?folder=meg"), api("POST", route, {"folder": "meg"})]
        return [browser.get(page), browser.post(page), *by_api]

    accounts.add_user(GUEST)  # as for a forgotten password
    for answer in answers():
        assert answer.status_code == 403 and b"sylvian user add" in answer.content
        assert b"patients" not in answer.content
    accounts.add_user(GUEST, vouch=True)
    assert [answer.status_code for answer in answers()] == [200, 302, 200, 200]


def test_all_but_the_last_owner_can_leave(study, owner, analyst, viewer, client_of):
    members = url("members", study)
    # The form cannot be turned on anyone else.
    leave = {"leave": "", "remove": "", "email": analyst.email}
    assert client_of(viewer).post(members, leave).url == "/"
    assert "is the only owner" in Page(client_of(owner).post(members, leave)).text
    assert [role_in(user, study) for user in (viewer, analyst, owner)] == [None, "analyst", "owner"]
    assert list(study.activities.values_list("user", "text")) == [(viewer.pk, "Left the study.")]


def test_only_owners_see_who_is_invited(study, owner, analyst, invite, client_of):
    invite(GUEST)
    members = url("members", study)
    assert GUEST in Page(client_of(owner).get(members)).text
    assert GUEST not in Page(client_of(analyst).get(members)).text
    for button in ("invite", "renew", "withdraw"):
        assert client_of(analyst).post(members, {button: "", "email": GUEST}).status_code == 403
