"""Changes of members that meet each other."""

import pytest

from sylvian_platform.errors import Conflict
from sylvian_platform.services import invitations, sign_up
from sylvian_platform.services.studies import create_study, remove_member, set_member

GUEST = "guest@example.org"


@pytest.fixture
def second_owner(study, owner, analyst):
    set_member(study, analyst.email, "owner", by=owner)
    return analyst


def roles(study):
    return dict(study.memberships.values_list("user__email", "role"))


@pytest.mark.parametrize("ending", ["removed", "demoted"])
def test_a_request_that_was_let_in_before_cannot_undo_a_removal(
    ending, study, owner, second_owner, viewer
):
    if ending == "removed":
        remove_member(study, second_owner.email, by=owner)
    else:
        set_member(study, second_owner.email, "viewer", by=owner)
    before = roles(study)
    with pytest.raises(Conflict, match="no longer an owner"):
        set_member(study, second_owner.email, "owner", by=second_owner)
    with pytest.raises(Conflict, match="no longer an owner"):
        remove_member(study, viewer.email, by=second_owner)
    assert roles(study) == before
    assert remove_member(study, viewer.email, by=viewer)


def test_a_first_sign_in_locks_its_studies_in_one_order(study, owner, monkeypatch):
    """On PostgreSQL, two who took them in the order of their invitations would deadlock."""
    later = create_study(owner, "Later")
    for each in (later, study):
        invitations.invite(each, owner, GUEST, "viewer")
    locked = []
    monkeypatch.setattr(invitations, "lock", locked.append)
    sign_up.by_provider(GUEST)
    assert locked == [study, later]
