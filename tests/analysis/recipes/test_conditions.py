import pytest

from sylvian.errors import RecipeError
from sylvian.recipes.base import Condition
from sylvian.recipes.conditions import default_conditions, select_trials
from tests.support.sensors import fake_input


def tasks_of(conditions, recordings):
    warnings = []
    parsed = {name: Condition.model_validate(value) for name, value in conditions.items()}
    chosen = select_trials(parsed, recordings, warnings)["01"]
    return {n: [s.source.task for s in chosen if n in s.events] for n in conditions}, warnings


@pytest.mark.parametrize("first_task", ["covert", "imagine", None])
def test_a_plain_list_never_takes_another_conditions_trials(first_task):
    conditions = {"covert": ["pa", "ta"], "viewing": {"task": "viewing", "events": ["pa", "ta"]}}
    recordings = [fake_input(task=first_task), fake_input(task="viewing")]
    assert tasks_of(conditions, recordings) == (
        {"covert": [first_task], "viewing": ["viewing"]},
        [],
    )


def test_a_condition_named_after_a_task_keeps_to_it():
    recordings = [fake_input(task="covert"), fake_input(task="overt")]
    assert tasks_of({"covert": ["pa"]}, recordings) == ({"covert": ["covert"]}, [])
    tasks, warnings = tasks_of({"all": ["pa"]}, recordings)
    assert tasks == {"all": ["covert", "overt"]}
    assert warnings == ["The condition all pools the tasks covert, overt."]


def test_defaults_follow_tasks_or_else_events():
    assert list(default_conditions([fake_input(task="b"), fake_input(task="a")])) == ["a", "b"]
    assert list(default_conditions([fake_input(task="a")])) == ["pa", "ta"]


@pytest.mark.parametrize(
    ("condition", "other", "says"),
    [
        (["PA"], fake_input("02"), "no.*event 'PA'|Did you mean 'pa'"),
        ({"task": "covrt"}, fake_input("02", "covert"), "Did you mean 'covert'"),
        (["pa"], fake_input("02", events=["ka"]), "no trials of c: 02"),
        (["pa"], fake_input("01", run="2", sha="same"), "count twice"),
        (["pa"], fake_input("01", kind="epochs"), "count twice"),
    ],
)
def test_refuses_what_would_lose_or_double_trials(condition, other, says):
    with pytest.raises(RecipeError, match=says):
        tasks_of({"c": condition}, [fake_input(sha="same"), other])
