import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sylvian_frontend.results.address import read_state, write_query


def test_an_empty_query_is_the_first_finding_in_the_recipes_windows(view):
    state, problems = read_state(view, "")
    assert view.finding(state) == view.result.summary["headline"]
    assert not (state.exploratory or problems or write_query(view, state))


def test_a_query_survives_the_round_trip(view):
    query = "condition=viewing&subject=03&edge=55b-A4&window.after=0.45,0.7"
    state, problems = read_state(view, query)
    assert state.windows == {"before": (0.2, 0.417), "after": (0.45, 0.7)}
    assert state.exploratory and not problems
    assert write_query(view, state) == query


def test_the_recipes_own_windows_are_not_exploratory(view):
    assert not read_state(view, "window.before=0.20,0.4170")[0].exploratory


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("condition=covrt", "Did you mean 'covert'?"),
        ("connection=6v-A1", "no connection '6v-A1'"),
        ("subject=99", "so '01' is shown"),
        ("window.during=0.1,0.2", "no window 'during'"),
        ("window.before=0.3", "needs a start and an end"),
        ("window.before=nan,0.3", "needs a start and an end"),
        ("window.before=0.4,0.2", "before it ends"),
        ("window.before=200,400", "within the span"),
        ("window.before=0.201,0.202", "holds no sample"),
    ],
)
def test_what_cannot_be_shown_is_named_and_left_at_its_default(view, query, message):
    state, (problem,) = read_state(view, query)
    assert message in problem
    assert state == read_state(view, "")[0]


def test_a_typing_slip_keeps_the_windows_being_explored(view):
    previous, _ = read_state(view, "window.before=0.1,0.3")
    state, problems = read_state(view, "window.before=0.1,x", previous)
    assert problems and state == previous


def test_changing_the_connection_drops_its_edge_without_complaint(view):
    previous, _ = read_state(view, "edge=55b-A4")
    state, problems = read_state(view, "edge=55b-A4&connection=premotor-somatosensory", previous)
    assert "edge" not in state.picks and not problems


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(st.sampled_from(["", "subject=", "window.after=", "window."]), st.text())
def test_any_query_gives_a_state_that_can_be_shown(view, key, text):
    state, _ = read_state(view, key + text)
    assert read_state(view, write_query(view, state)) == (state, [])
