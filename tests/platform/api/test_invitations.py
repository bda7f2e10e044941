import pytest
from django.test import Client

from sylvian_platform.models import Invitation

GUEST = {"email": " Guest@Example.org", "role": "analyst"}


def works(issued):
    return Client().get(issued["url"]).status_code == 200


def test_only_an_owner_invites_lists_renews_and_withdraws(
    study, owner, analyst, viewer, outsider, api_of
):
    api, all_of_them = api_of(owner), f"/studies/{study.pk}/invitations"
    made = api("POST", all_of_them, GUEST)
    first, one = made.json(), f"/invitations/{made.json()['id']}"
    for user, status in [(outsider, 404), (viewer, 403), (analyst, 403)]:
        assert api_of(user)("POST", all_of_them, GUEST).status_code == status
        assert api_of(user)("GET", all_of_them).status_code == status
        assert api_of(user)("POST", f"{one}/renew").status_code == 404
        assert api_of(user)("DELETE", one).status_code == 404

    [listed] = api("GET", all_of_them).json()
    assert (listed["email"], listed["role"]) == ("guest@example.org", "analyst")
    assert "url" not in listed and first["url"][-20:] not in str(Invitation.objects.values())
    assert works(first) and made["Cache-Control"] == "no-store"
    second = api("POST", f"{one}/renew").json()
    assert works(second) and not works(first)
    assert api("DELETE", one).status_code == 204 and not works(second)
    assert list(study.activities.order_by("id").values_list("text", "seen_by")) == [
        ("Invited guest@example.org as analyst.", "owner"),
        ("Renewed the invitation of guest@example.org.", "owner"),
        ("Withdrew the invitation of guest@example.org.", "owner"),
    ]


@pytest.mark.parametrize(
    "change",
    [
        {"email": "guest"},
        {"email": "a\0@example.org"},
        {"email": "\ud800@example.org"},
        {"email": '"a\x01"@example.org'},
        {"email": "a" * 250 + "@example.org"},
        {"role": "boss"},
    ],
    ids=ascii,
)
def test_a_bad_invitation_is_refused(study, owner, api_of, change):
    answer = api_of(owner)("POST", f"/studies/{study.pk}/invitations", GUEST | change)
    assert answer.status_code == 400 and not study.invitations.exists()


def test_members_repeats_and_floods_are_refused(study, owner, viewer, api_of, settings):
    settings.ACCOUNT_RATE_LIMITS = {"invite": "2/h/user"}
    api = api_of(owner)

    def invite(name):
        body = GUEST | {"email": f"{name}@example.org"}
        return api("POST", f"/studies/{study.pk}/invitations", body).json()

    assert "already a member" in invite("viewer")["detail"]
    first = invite("a")
    assert "already invited" in invite("a")["detail"] and works(first)
    assert works(invite("b")) and "too many" in invite("c")["detail"]
