from types import SimpleNamespace

import pytest
import yaml

from sylvian import InputError
from sylvian_platform.broker import Lane
from sylvian_platform.models import Analysis, Demo, State
from sylvian_platform.services import accounts
from sylvian_platform.services.demo import DEMOS, start_demo
from sylvian_platform.serving.demos import start_later_demos
from sylvian_workers import in_child
from sylvian_workers.work import Worker
from tests.support import sensors


@pytest.fixture
def small_cohort(monkeypatch, study, no_children):
    """Stands in for the simulator, whose own tests cover the real cohort."""
    recipe = dict(sensors.RECIPE)

    def simulate(out, **options):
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


def serve_while(*events):
    """The server's watch over the demos. One of `events` happens in each of its waits."""
    left, seen = list(events), []

    def wait(seconds):
        seen.append(Demo.objects.count())
        if not left:
            return True
        left.pop(0)()
        return False

    start_demo()
    start_later_demos(SimpleNamespace(wait=wait))
    return seen


@pytest.mark.parametrize("end", [State.DONE, State.FAILED, State.CANCELLED])
def test_the_second_demo_starts_when_the_first_analysis_has_ended(small_cohort, end):
    seen = serve_while(
        lambda: Worker().drain(Lane.IMPORTS),
        lambda: Analysis.objects.update(state=State.RUNNING),
        lambda: Analysis.objects.update(state=end),
    )
    assert seen == [1, 1, 1, 2]
    second = Demo.objects.get(pipeline="kinematic-rsa")
    assert (second.study.name, second.state) == ("Demo: speech movements (simulated)", "queued")


def test_each_later_demo_starts_when_the_analysis_before_it_has_ended(small_cohort):
    one_demo = (
        lambda: Worker().drain(Lane.IMPORTS),
        lambda: Analysis.objects.update(state=State.DONE),
    )
    assert serve_while(*one_demo * (len(DEMOS) - 1)) == sorted([*range(1, len(DEMOS))] * 2)
    assert Demo.objects.get(pipeline=list(DEMOS)[-1]).state == State.QUEUED


def test_a_server_that_stops_early_leaves_the_second_demo_for_its_next_start(small_cohort):
    admin = accounts.add_user("admin@example.org", admin=True)
    assert serve_while() == [1] and Demo.objects.count() == 1
    first = start_and_prepare()
    Analysis.objects.update(state=State.DONE)
    first.memberships.all().delete()
    assert serve_while() == [2]
    assert [each.study.demo.pipeline for each in admin.memberships.all()] == ["kinematic-rsa"]


def test_a_demo_whose_data_was_deleted_is_not_filled_again(small_cohort):
    studies = [start_demo(pipeline) for pipeline in DEMOS]
    Worker().drain(Lane.IMPORTS)
    for study in studies:
        study.analyses.all().delete()
        assert study.recordings.all().delete()[0]
    serve_while()
    Worker().drain(Lane.IMPORTS)
    assert Demo.objects.count() == len(DEMOS)
    assert not any(study.recordings.exists() or study.analyses.exists() for study in studies)
