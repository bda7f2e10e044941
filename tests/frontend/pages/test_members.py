"""The members page, for an owner whose request meets their own removal."""

from sylvian_frontend.pages import members
from sylvian_platform.services.studies import remove_member, set_member
from tests.support.pages import url


def test_a_refusal_shows_nothing_to_someone_removed_meanwhile(
    study, owner, analyst, client_of, monkeypatch
):
    def too_late(*arguments, by):
        remove_member(study, analyst.email, by=owner)
        set_member(*arguments, by=by)

    set_member(study, analyst.email, "owner")
    monkeypatch.setattr(members, "set_member", too_late)
    form = {"email": analyst.email, "role": "owner"}
    assert client_of(analyst).post(url("members", study), form).status_code == 404
    assert not study.memberships.filter(user=analyst).exists()
