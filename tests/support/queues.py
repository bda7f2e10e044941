"""Analyses of any size with no files behind them, whose steps are taken and ended but never run."""

import uuid
from datetime import timedelta

from django.db import transaction
from django.db.models.functions import Now

from sylvian.engine.plan import make_plan
from sylvian.recipes.parsing import parse_recipe
from sylvian_platform.broker import Lane
from sylvian_platform.models import Analysis, WorkerProcess
from sylvian_platform.services.scheduling import lay_out_steps
from tests.support import sensors

GB = 10**9


def plan_of(subjects, **contents):
    """No two such plans share a step."""
    inputs = [
        sensors.fake_input(f"{number:02d}", sha=uuid.uuid4().hex, **contents)
        for number in range(1, subjects + 1)
    ]
    return make_plan(parse_recipe(sensors.RECIPE), inputs)


@transaction.atomic
def queued(study, user, subjects=2, *, plan=None, memory=None):
    plan = plan or plan_of(subjects)
    analysis = Analysis.objects.create(
        study=study,
        created_by=user,
        pipeline="lateralization",
        recipe_json="{}",
        plan_json=plan.model_dump_json(),
    )
    lay_out_steps(analysis, plan)
    if memory:
        analysis.steps.update(memory=memory, planned_memory=memory)
    return analysis


def worker(machine="one", gigabytes=8, **fields):
    """The id of a worker that stays alive, however slow the test."""
    usual = {
        "host": machine,
        "pid": 1,
        "lane": Lane.ANALYSES,
        "slots": 8,
        "seen": Now() + timedelta(1),
    }
    usual |= {"memory": gigabytes * GB, "machine_memory": gigabytes * GB, "started": Now()}
    return WorkerProcess.objects.create(machine=machine, **usual | fields).pk
