import pytest

from sylvian.errors import InputError
from sylvian_platform.services.details import describe_subject, edinburgh_quotient, hand_of
from sylvian_platform.services.subjects import add_subject


@pytest.mark.parametrize(
    ("left", "right", "quotient", "hand"),
    [
        (0, 40, 100, "right"),
        (20, 0, -100, "left"),
        (6, 14, 40, "ambidextrous"),
        (14, 6, -40, "ambidextrous"),
        ("2", "19", 80.95, "right"),
    ],
)
def test_the_edinburgh_quotient(left, right, quotient, hand):
    assert edinburgh_quotient(left, right) == quotient
    assert hand_of(quotient) == hand


@pytest.mark.parametrize("ticks", [(0, 0), (-1, 5), (1.5, 3), ("many", 3), (101, 0)])
def test_ticks_that_give_no_quotient(ticks):
    with pytest.raises(InputError, match=r"(?i)ticks"):
        edinburgh_quotient(*ticks)


def test_columns_are_merged_checked_and_cleared(study):
    subject = add_subject(study, "01")
    describe_subject(subject, {"Age": "24,5", "sex": "Female", "site": "007", "edinburgh": "−60"})
    describe_subject(subject, {"sex": None}, " Tired ")
    kept = {"age": 24.5, "site": "007", "edinburgh": -60}
    faults = [{"age": "nan"}, {"age": True}, {"edinburgh": 101}, {"handedness": "both"}]
    for fault in [*faults, {"": "x"}, {"a": [1]}, {"a": "\0"}, {"a": float("inf")}]:
        with pytest.raises(InputError):
            describe_subject(subject, {"group": "b"} | fault, "Other")
    subject.refresh_from_db()
    assert (subject.metadata, subject.notes) == (kept, "Tired")
