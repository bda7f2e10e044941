import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sylvian import InputError
from sylvian.bids.labels import are_codes, session_labels
from sylvian.bids.participants import shared_metadata
from sylvian.bids.plan import ExportOptions, plan_export
from tests.support.sensors import fake_input

LABELS = st.sampled_from(
    [None, "1", "01", "a", "A", "a-1", "a_1", "a1", "é", "口", "ax2", "unknown"]
)
SUBJECTS = LABELS.filter(bool) | st.just("emptyroom")


def labelled(subject, session=None, task=None, run=None):
    return fake_input(subject, task, run=run).model_copy(update={"session": session})


@settings(derandomize=True, max_examples=60, deadline=None, database=None)
@given(
    st.lists(st.tuples(SUBJECTS, LABELS, LABELS, LABELS), min_size=1, max_size=12), st.booleans()
)
def test_labels_become_valid_and_nothing_is_merged(rows, numbered):
    inputs = [labelled(*row) for row in rows]
    entries = plan_export(inputs, {}, ExportOptions(number_subjects=numbered)).recordings
    pattern = r"sub-(?!emptyroom_)[^\W_]+(_ses-[^\W_]+)?_task-[^\W_]+(_run-\d+)?"
    assert all(re.fullmatch(pattern, entry.stem(), re.ASCII) for entry in entries)
    new = [
        (e.subject.lower(), e.session.lower(), e.task.lower(), int(e.run or -1)) for e in entries
    ]
    assert len(set(new)) == len(rows)
    for place in (slice(0, 1), slice(0, 2), slice(2, 3)):  # subjects, their sessions, tasks
        pairs = {(old[place], own[place]) for old, own in zip(rows, new, strict=True)}
        assert len(pairs) == len({old for old, _ in pairs}) == len({own for _, own in pairs})


def test_valid_labels_are_left_alone():
    plan = plan_export([labelled("P01", "pre", "covert", "2"), labelled("P-01", "pre", "in-ner")])
    stems = [entry.stem() for entry in plan.recordings]
    assert stems == ["sub-P01_ses-pre_task-covert_run-2", "sub-P01x2_ses-pre_task-inner"]


@pytest.mark.parametrize("label", ["anna", "JD01", "7781234", "20190304", "anna1", "口"])
def test_one_label_that_may_identify_has_all_subjects_numbered(label):
    assert are_codes(["01", "S07", "R0001", "pilot2"])
    plan = plan_export([labelled("S07"), labelled(label)])
    assert plan.numbered and sorted(plan.subjects.values()) == ["01", "02"]


def test_new_numbers_do_not_follow_the_alphabet():
    names = ["anna", "ben", "cleo", "dirk", "emma", "finn"]
    subjects = plan_export([labelled(name) for name in names]).subjects
    assert sorted(names, key=subjects.get) != names


def test_dates_leave_the_labels():
    sessions = session_labels(["2019-03-04", "2019-11-01", "4mar", "01", "post"])
    assert sessions == {
        "01": "01",
        "post": "post",
        "2019-03-04": "02",
        "2019-11-01": "03",
        "4mar": "04",
    }
    [entry] = plan_export([labelled("01", None, "rest_2019-03-04", "20190304")]).recordings
    assert entry.stem() == "sub-01_task-rest_run-01"


def test_a_known_column_keeps_only_its_own_kind_of_value():
    odd = {"age": "1957-04-23", "sex": "Anna", "edinburgh": 7781234, "handedness": "left", "a": 1}
    assert shared_metadata(odd, []) == {"handedness": "left"}


def test_what_cannot_be_planned_is_refused():
    with pytest.raises(InputError, match="no recording"):
        plan_export([fake_input(kind="table")])
    with pytest.raises(InputError, match="Did you mean 'site'"):
        plan_export([labelled("01")], {"01": {"site": "a"}}, ExportOptions(columns=["sit"]))
