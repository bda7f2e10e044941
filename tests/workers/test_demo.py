import pytest
import yaml

from sylvian import InputError
from sylvian_platform.broker import Lane
from sylvian_platform.models import Demo, State
from sylvian_platform.services.demo import start_demo
from sylvian_workers import in_child
from sylvian_workers.work import Worker
from tests.support import sensors


@pytest.fixture
def small_cohort(monkeypatch, study, no_children):
    """Stands in for the simulator, whose own tests cover the real cohort."""
    recipe = dict(sensors.RECIPE)

    def simulate(out):
        sensors.write_cohort(out, trials=12)
        (out / "recipe.yaml").write_text(yaml.safe_dump(recipe))
        if recipe.pop("interrupt", False):
            raise InputError("The disk is full.")

    monkeypatch.setattr(in_child, "resolve_name", lambda name: simulate)
    return recipe


def start_and_prepare():
    demo = start_demo()
    Worker().drain(Lane.IMPORTS)
    return demo


def test_the_demo_is_made_once(small_cohort):
    demo = start_and_prepare()
    assert start_and_prepare() == demo and not start_demo().preparing
    assert demo.recordings.count() == 2 and demo.analyses.get().state == State.QUEUED


@pytest.mark.parametrize("fault", [{"interrupt": True}, {"conditions": {"a": ["absent"]}}])
def test_a_failed_demo_leaves_nothing_and_is_tried_at_the_next_start(small_cohort, fault):
    small_cohort.update(fault)
    demo = start_and_prepare()
    assert Demo.objects.get().error and not demo.recordings.exists()
    small_cohort.pop("conditions", None)
    start_and_prepare()
    assert demo.recordings.count() == 2 and demo.analyses.count() == 1
