import itertools
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext

from sylvian_platform.broker import Lane
from sylvian_platform.models import Batch, Preview, State, Step
from sylvian_platform.services.progress import progress_of
from sylvian_workers import work
from sylvian_workers.attempts import end
from sylvian_workers.picking import take_step
from tests.support.queues import GB, plan_of, queued, worker


def finish(step):
    """Time passes, too: SQLite's clock could give two starts the same millisecond."""
    assert end(step, State.DONE)
    Step.objects.update(started=F("started") - timedelta(seconds=1))
    return step


def take_all(worker_id):
    return list(iter(lambda: take_step(worker_id), None))


@pytest.mark.parametrize(("analyses", "subjects"), [(1, 40), (40, 1)])
def test_people_take_turns_at_a_single_slot(study, analyst, owner, analyses, subjects):
    slot, plan = worker(slots=1), plan_of(subjects)
    for _ in range(analyses):
        queued(study, analyst, plan=plan)
    finish(take_step(slot))
    queued(study, owner)
    assert [finish(take_step(slot)).person for _ in range(6)] == [owner.pk, analyst.pk] * 3


def test_a_persons_analyses_take_turns(study, analyst):
    slot, analyses = worker(), [queued(study, analyst, 3) for _ in range(3)]
    assert [finish(take_step(slot)).analysis for _ in range(6)] == analyses * 2


def test_a_free_slot_goes_to_whoever_has_the_fewest(study, analyst, owner):
    slots = worker()
    for _ in range(3):
        queued(study, analyst, memory=1)
    assert {take_step(slots).person for _ in range(3)} == {analyst.pk}
    queued(study, owner, 4, memory=1)
    assert [take_step(slots).person for _ in range(3)] == [owner.pk] * 3


def test_a_step_is_not_started_while_its_twin_runs(study, analyst):
    plan = plan_of(2)
    for _ in range(2):
        queued(study, analyst, plan=plan)
    assert sorted(step.name for step in take_all(worker())) == ["trials/01", "trials/02"]


def test_containers_share_their_machine_and_keep_their_own_limits(study, analyst):
    analysis = queued(study, analyst, 9, memory=2 * GB)
    first, second = (worker(host=name, memory=6 * GB) for name in "ab")
    beside_first = worker(host="a", memory=6 * GB)
    assert [len(take_all(each)) for each in (first, beside_first, second)] == [3, 0, 1]
    assert progress_of(analysis).waits_for == "memory"
    assert len(take_all(worker("another"))) == 4


def test_a_running_step_counts_as_what_it_has_taken(study, analyst):
    slots = worker()
    queued(study, analyst, memory=GB)
    Step.objects.filter(pk=take_step(slots).pk).update(peak_memory=8 * GB)
    assert take_step(slots) is None


@pytest.mark.parametrize("gigabytes", [8, 100])
def test_small_steps_make_way_for_a_large_one_which_runs_alone(study, analyst, owner, gigabytes):
    slots = worker()
    queued(study, analyst, 9, memory=GB)
    small = [take_step(slots) for _ in range(3)]
    large = queued(study, owner, 1, memory=gigabytes * GB)
    for step in small:
        assert take_step(slots) is None
        finish(step)
    assert [step.analysis for step in take_all(slots)] == [large]


def test_a_small_container_makes_way_for_a_large_one_on_its_machine(study, analyst, owner):
    small, large = worker(host="a", memory=3 * GB), worker(host="b")
    queued(study, analyst, 9, memory=GB)
    running = take_step(small)
    waiting = queued(study, owner, 1, memory=8 * GB)
    assert take_step(small) is take_step(large) is None
    finish(running)
    assert take_step(large).analysis == waiting


def test_only_one_machine_waits_for_a_large_step(study, analyst, owner):
    nearly_free, busier = worker("a"), worker("b")
    small = queued(study, analyst, 9, memory=GB)
    for each in (nearly_free, busier, busier):
        take_step(each)
    queued(study, owner, 1, memory=8 * GB)
    assert take_step(nearly_free) is None
    assert take_step(busier).analysis == small


def test_a_large_step_is_left_to_a_larger_machine_while_one_is_alive(study, analyst):
    analysis = queued(study, analyst, 3, memory=GB)
    analysis.steps.exclude(subject="03").update(memory=20 * GB)
    laptop, server = worker("laptop"), worker("server", 32)
    assert [step.subject for step in take_all(laptop)] == ["03"]
    assert take_step(server).subject == "01"


def test_a_step_costs_the_same_in_a_large_cohort(study, analyst):
    slot, costs = worker(), []
    for subjects in (3, 60):
        analysis = queued(study, analyst, subjects)
        with (
            CaptureQueriesContext(connection) as queries,
            pytest.MonkeyPatch.context() as patch,
        ):
            read, from_db = [], Step.from_db
            patch.setattr(Step, "from_db", lambda *row, a=read, b=from_db: a.append(1) or b(*row))
            end(take_step(slot), State.DONE)
        assert not any("plan_json" in query["sql"] for query in queries)
        costs.append((len(queries), len(read)))
        analysis.delete()
    assert costs[0] == costs[1]


@pytest.mark.parametrize("last_first", [False, True])
def test_steps_start_when_their_needs_are_met_in_any_order(study, analyst, last_first):
    slots, analysis = worker(), queued(study, analyst, 3, memory=1)
    running, done = [], set()
    while running := [*running, *take_all(slots)]:
        due = {step.name for step in analysis.steps.all() if done.issuperset(step.needs)}
        assert {step.name for step in running} == due - done
        done.add(finish(running.pop(-last_first)).name)
    analysis.refresh_from_db()
    assert analysis.state == State.DONE


@pytest.mark.django_db(transaction=True)
def test_workers_that_reach_at_once_keep_to_the_budget(study, analyst):
    queued(study, analyst, 12, memory=GB)
    workers, together = [worker(gigabytes=5) for _ in range(8)], threading.Barrier(8)

    def reach(worker_id):
        with closing(connection):
            together.wait()
            return take_all(worker_id)

    with ThreadPoolExecutor(8) as pool:
        taken = [step.pk for step in itertools.chain(*pool.map(reach, workers))]
    assert len(taken) == len(set(taken)) == 5


def test_a_preview_runs_while_every_slot_is_taken(study, analyst, monkeypatch):
    imports, ran = work.Worker(slots=1), []
    monkeypatch.setattr(work.Kind, "take_next", lambda kind, _: waiting.pop(kind.model, None))
    waiting = {Batch: Batch()}

    def run(_, attempt):
        ran.append(type(attempt.job))
        if len(ran) == 1:  # while the import runs, the spare thread is woken
            waiting.update({Batch: Batch(), Preview: Preview()})
            imports.drain(Lane.IMPORTS)
            ran.append("the import ends")

    monkeypatch.setattr(work, "see_through", run)
    imports.drain(Lane.IMPORTS)
    assert ran == [Batch, Preview, "the import ends", Batch]
