import pytest


def test_whoever_creates_a_study_owns_it(outsider, owner, api_of):
    api = api_of(outsider)
    created = api("POST", "/studies", {"name": " Reading  aloud "}).json()
    assert api("GET", "/studies").json() == [created]
    assert (created["name"], created["role"]) == ("Reading aloud", "owner")
    assert api_of(owner)("GET", f"/studies/{created['id']}").status_code == 404


@pytest.mark.parametrize(
    "body", [{}, [], {"name": " "}, {"name": "x" * 201}, {"name": "a\0"}, {"name": "a", "nmae": 1}]
)
def test_a_bad_study_is_refused(outsider, api_of, body):
    api = api_of(outsider)
    answer = api("POST", "/studies", body)
    assert answer.status_code == 400 and answer.json()["detail"]
    assert api("GET", "/studies").json() == []


def test_only_an_owner_manages_members(study, owner, analyst, viewer, outsider, api_of):
    member = f"/studies/{study.pk}/members/Outsider@example.org"
    guest = api_of(outsider)
    for user, status in [(outsider, 404), (viewer, 403), (analyst, 403), (owner, 200)]:
        assert api_of(user)("PUT", member, {"role": "viewer"}).status_code == status
    assert guest("GET", f"/studies/{study.pk}").json()["role"] == "viewer"
    for user, status in [(analyst, 403), (owner, 204), (owner, 404)]:
        assert api_of(user)("DELETE", member).status_code == status
    assert guest("GET", f"/studies/{study.pk}").status_code == 404


def test_the_last_owner_cannot_leave(study, owner, viewer, api_of):
    api, members = api_of(owner), f"/studies/{study.pk}/members"
    assert api("DELETE", f"{members}/{owner.email}").status_code == 409
    assert api("PUT", f"{members}/{owner.email}", {"role": "analyst"}).status_code == 409
    api("PUT", f"{members}/{viewer.email}", {"role": "owner"})
    assert api("DELETE", f"{members}/{owner.email}").status_code == 204
    assert api_of(viewer)("GET", members).json() == [{"email": viewer.email, "role": "owner"}]


def test_unknown_people_and_roles_are_named(study, owner, viewer, api_of):
    api, members = api_of(owner), f"/studies/{study.pk}/members"
    nobody = api("PUT", f"{members}/nobody@example.org", {"role": "viewer"})
    assert nobody.status_code == 400 and "sylvian user add" in nobody.json()["detail"]
    boss = api("PUT", f"{members}/{viewer.email}", {"role": "boss"})
    assert boss.status_code == 400 and "viewer, analyst, owner" in boss.json()["detail"]


def test_an_id_too_large_for_the_database_is_not_found(owner, api_of):
    assert api_of(owner)("GET", f"/studies/{10**30}").status_code == 404
