"""A check still holds when its write follows. On PostgreSQL, only our own locks see to that."""

from datetime import timedelta

import pytest
from django.utils import timezone

from sylvian.quality.marking import Change
from sylvian_platform.checksums import checksum
from sylvian_platform.errors import Conflict
from sylvian_platform.models import Analysis, Recording, State, Upload, User
from sylvian_platform.services import (
    accounts,
    analyses,
    invitations,
    marks,
    presets,
    shares,
    studies,
    subjects,
    tokens,
    uploads,
)
from sylvian_platform.services.purging import purge
from sylvian_platform.services.selections import Selection
from sylvian_platform.services.trash import move_to_trash
from tests.support.overlapping import overlap
from tests.support.pages import add_recording, add_table

pytestmark = pytest.mark.django_db(transaction=True)

RECIPE = {"analysis": "lateralization"}


def test_two_owners_cannot_both_leave(study, owner, analyst):
    studies.set_member(study, analyst.email, "owner")
    refusal = overlap(
        lambda: studies.remove_member(study, owner.email, by=owner),
        lambda: studies.remove_member(study, analyst.email, by=analyst),
    )
    assert "only owner" in str(refusal)
    assert study.memberships.get().user == analyst


def test_an_invitation_is_made_once_and_used_once(study, owner):
    def invite():
        return invitations.invite(study, owner, "guest@example.org", "viewer")

    assert "already invited" in str(overlap(invite, invite))
    invitation = study.invitations.get()
    refusal = overlap(
        lambda: invitations.accept_as_new(invitation, "the first password"),
        lambda: invitations.accept_as_new(invitation, "the second password"),
    )
    assert "already has an account" in str(refusal)
    assert User.objects.get(email="guest@example.org").check_password("the first password")


def test_a_withdrawn_invitation_lets_nobody_in(study, owner, outsider):
    invitation = invitations.invite(study, owner, outsider.email, "owner").invitation
    refusal = overlap(
        lambda: invitations.revoke(invitation, owner),
        lambda: invitations.accept(invitation, outsider),
    )
    assert str(refusal) == invitations.ENDED
    assert not outsider.memberships.exists()


def test_a_link_signs_in_one_visitor(owner):
    secret, first = accounts.create_link(owner).rpartition("/")[2], []
    second = overlap(
        lambda: first.append(accounts.use_link(secret)), lambda: accounts.use_link(secret)
    )
    assert (first, second) == ([owner], None)


def test_no_token_outlasts_an_accounts_change_of_hands():
    earlier_holder = accounts.register("guest@example.org", None, proved=False)
    refusal = overlap(
        lambda: accounts.prove_address(User.objects.get()),
        lambda: tokens.create_token(earlier_holder),
    )
    assert "signed out" in str(refusal)
    assert not earlier_holder.tokens.exists()


def test_an_upload_is_opened_once_and_not_discarded_once_it_is_finished(study, owner, tmp_path):
    def open_batch():
        return uploads.open_batch(study, owner, [("a.edf", 4)])

    batch = overlap(open_batch, open_batch)
    assert batch == study.batches.get()
    one, repeat = Upload.objects.get(), Upload.objects.get()
    uploads.append(one, 0, 4, [b"data"])
    with pytest.raises(Conflict, match="4 bytes have arrived"):
        uploads.append(repeat, 0, 2, [b"xx"])
    refusal = overlap(
        lambda: uploads.finish_batch(batch, {"a.edf": checksum(one.file)}),
        lambda: uploads.discard_batch(repeat.batch),
    )
    assert "is finished" in str(refusal)
    assert one.file.read_bytes() == b"data"


def test_two_participants_tables_make_one_subject_with_the_details_of_both(study):
    overlap(
        lambda: subjects.take_participants(study, {"01": {"age": 31}}),
        lambda: subjects.take_participants(study, {"1": {"sex": "female"}}),
    )
    assert study.subjects.get().metadata == {"age": 31, "sex": "female"}


def test_two_people_keep_each_others_marks(study):
    one = add_recording(study, "01")
    other = Recording.objects.get()
    overlap(
        lambda: marks.save_change(one, Change(add={"channels": ["MEG 001"]})),
        lambda: marks.save_change(other, Change(add={"channels": ["MEG 002"]})),
    )
    assert Recording.objects.get().marks == {"bad_channels": ["MEG 001", "MEG 002"]}


@pytest.mark.parametrize("is_queued_first", [True, False])
def test_data_is_never_deleted_under_a_queued_analysis(study, owner, is_queued_first):
    chosen = Selection(recordings=[add_table(study).pk])

    def queue():
        analyses.queue_analysis(study, owner, RECIPE)

    def delete():
        move_to_trash(study, owner, chosen)
        purge(study, chosen)

    refusal = overlap(queue, delete) if is_queued_first else overlap(delete, queue)
    assert ("being read by" if is_queued_first else "deleted just now") in str(refusal)
    assert Analysis.objects.exists() == Recording.objects.exists() == is_queued_first


def test_two_retries_queue_one(study, owner):
    add_table(study)
    one = analyses.queue_analysis(study, owner, RECIPE)
    analyses.cancel_analysis(one)
    other = Analysis.objects.get()
    refusal = overlap(lambda: analyses.retry_analysis(one), lambda: analyses.retry_analysis(other))
    assert "this one is queued" in str(refusal)


def test_shared_copies_go_with_the_last_two_links(study, owner):
    analysis = study.analyses.create(state=State.DONE)
    tomorrow = timezone.now() + timedelta(days=1)
    one, other = (analysis.shares.create(digest=digest, expires=tomorrow) for digest in "ab")
    shares.copies_folder(analysis).mkdir(parents=True)
    overlap(lambda: shares.revoke_link(one, owner), lambda: shares.revoke_link(other, owner))
    assert not shares.copies_folder(analysis).exists()


def test_a_presets_name_is_taken_once(owner):
    refusal = overlap(
        lambda: presets.save_preset(owner, "Alpha", RECIPE),
        lambda: presets.save_preset(owner, "ALPHA", RECIPE),
    )
    assert "already a preset" in str(refusal)
