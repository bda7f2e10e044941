import pytest

from sylvian.errors import InputError
from sylvian_platform.services import subjects
from sylvian_platform.services.exclusions import exclude
from sylvian_platform.services.recordings import correct_labels
from sylvian_platform.services.subjects import add_subject, drop_empty_subjects, take_participants
from tests.support.holdings import add, add_guess, chosen, details_by_label, subject, subject_of


def test_a_table_is_merged_and_says_what_it_did(study):
    add(study, "01")
    take_participants(study, {"01": {"age": 25, "group": "a"}})
    rows = {"01": {"age": 26, "sex": "female"}, "02": {}, "a/b": {}, "emptyroom": {}}
    said = " ".join(take_participants(study, rows))
    assert details_by_label(study) == {"01": {"age": 26, "group": "a", "sex": "female"}, "02": {}}
    assert "age of 01 from 25 to 26" in said and "no recordings yet: 02." in said
    assert "left out: 'a/b'." in said
    assert take_participants(study, {"01": {"age": 26}}) == ["It changes no subject's details."]


@pytest.mark.parametrize("table_first", [True, False])
def test_a_spreadsheets_labels_find_their_subjects_whichever_comes_first(study, table_first):
    def recordings():
        for label in ("01", "P02", "10"):
            add(study, label)
            drop_empty_subjects(study)

    def table():
        take_participants(study, {"1": {"age": 1}, "p02": {"age": 2}, "10": {"age": 10}})

    for step in (table, recordings) if table_first else (recordings, table):
        step()
    assert details_by_label(study) == {"01": {"age": 1}, "P02": {"age": 2}, "10": {"age": 10}}


@pytest.mark.parametrize(
    ("recorded", "rows", "table_first"),
    [(["01", "001"], ["1"], False), (["01"], ["1", "001"], False), (["01"], ["1", "001"], True)],
)
def test_an_ambiguous_label_is_matched_to_nobody(study, recorded, rows, table_first):
    table = {label: {"age": 30} for label in rows}
    take_participants(study, table if table_first else {})
    for label in recorded:
        add(study, label)
    take_participants(study, {} if table_first else table)
    drop_empty_subjects(study)
    assert details_by_label(study) == {label: {} for label in recorded} | table


def test_a_numbered_file_makes_way_and_keeps_what_was_said_about_it(study):
    guess = add_guess(study, "01")
    exclude(study, chosen(subject(study, "01")), "Asleep")
    said = take_participants(study, {"1": {"age": 30}, "2": {"age": 40}})
    assert "anna.fif, which names no subject, is now subject 03." in said
    assert details_by_label(study) == {"1": {"age": 30}, "2": {"age": 40}, "03": {}}
    assert [each.label for each in study.subjects.exclude(exclusion="")] == ["03"]

    correct_labels(guess, subject="02")
    assert subject_of(guess).metadata == {"age": 40}


def test_only_a_subject_that_nobody_described_is_dropped(study):
    described = {"metadata": {"age": 3}, "notes": "Late", "exclusion": "Ill", "listed": True}
    for field, value in described.items():
        study.subjects.create(label=field, **{field: value})
    study.subjects.create(label="bare").sessions.create()
    drop_empty_subjects(study)
    assert set(study.subjects.values_list("label", flat=True)) == set(described)


@pytest.mark.parametrize(
    ("label", "cause"),
    [("1", "already has subject 01"), ("a b", "cannot be used"), ("emptyroom", "is kept for")],
)
def test_adding_refuses_a_label_that_is_taken_or_unusable(study, label, cause):
    add_subject(study, "sub-01")
    with pytest.raises(InputError, match=cause):
        add_subject(study, label)


def test_a_table_past_the_limit_changes_nothing(study, monkeypatch):
    monkeypatch.setattr(subjects, "MAX_SUBJECTS", 1)
    assert "limit" in take_participants(study, {"1": {}, "2": {}})[0]
    assert not study.subjects.exists()
