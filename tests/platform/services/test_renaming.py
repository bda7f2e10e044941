import pytest

from sylvian_platform.errors import Conflict
from sylvian_platform.services.exclusions import exclude
from sylvian_platform.services.renaming import WouldMerge, rename_session, rename_subject
from sylvian_platform.services.subjects import take_participants
from sylvian_platform.services.trash import move_to_trash
from tests.support.holdings import (
    add,
    add_copy,
    add_guess,
    chosen,
    details_by_label,
    subject,
    subject_of,
)
from tests.support.pages import add_table


def test_renaming_confirms_a_guess(study):
    guess = add_guess(study, "01")
    rename_subject(subject(study, "01"), "sub-07")
    guess.refresh_from_db()
    assert (guess.subject_label, guess.subject_guessed) == ("07", False)


def test_a_merge_is_asked_for_and_loses_nothing(study):
    kept, trashed, _ = add(study, "01"), add(study, "01", "a"), add(study, "02", "viewing")
    take_participants(study, {"01": {"age": 25, "group": "a"}, "02": {"age": 26}})
    move_to_trash(study, None, chosen(trashed))
    exclude(study, chosen(subject(study, "01")), "Asleep")
    with pytest.raises(WouldMerge, match="excluded, so the merged subject will be"):
        rename_subject(subject(study, "01"), "02")
    assert subject_of(kept).label == "01"

    merged, _ = rename_subject(subject(study, "01"), "02", merge=True)
    assert subject_of(kept) == subject_of(trashed) == merged == study.subjects.get()
    assert details_by_label(study) == {"02": {"age": 26, "group": "a"}}
    assert (merged.notes, merged.exclusion) == ("Also given: age 25.", "Asleep")


def test_a_merge_never_puts_the_same_content_twice_in_a_subject(study):
    other = add(study, "01", "viewing")
    add_copy(add(study, "01"), "02")
    take_participants(study, {"01": {"age": 25}})
    with pytest.raises(Conflict, match="would count twice"):
        rename_subject(subject(study, "01"), "02", merge=True)
    assert subject_of(other).label == "01"
    assert details_by_label(study) == {"01": {"age": 25}, "02": {}}


def test_renaming_does_not_bring_back_excluded_rows_of_a_table(study):
    add_table(study), add(study, "a")
    exclude(study, chosen(subject(study, "a")), "Asleep")
    with pytest.raises(Conflict, match="would bring them back"):
        rename_subject(subject(study, "a"), "z")
    with pytest.raises(Conflict, match="would bring them back"):
        move_to_trash(study, None, chosen(subject(study, "a")))


def test_sessions(study):
    first, second = add(study, "01", session="a"), add(study, "01", "viewing", session="b")
    rename_session(first.session, "ses-pre")
    with pytest.raises(WouldMerge):
        rename_session(second.session, "pre")
    merged, _ = rename_session(second.session, "pre", merge=True)
    assert merged.label == "pre" and set(merged.recordings.all()) == {first, second}
