"""Fitting restored records to their new place, where no worker runs and the cache is gone."""

import json
import re

from django.apps import apps
from django.db import transaction
from django.db.models import F
from django.db.models.functions import Greatest, Now

from sylvian.engine.cache import RECORD
from sylvian.locations import data_dir
from sylvian_platform.models import (
    Analysis,
    Batch,
    DiskUse,
    Export,
    Job,
    State,
    Step,
    Upload,
    WorkerProcess,
)
from sylvian_platform.models.jobs import IN_HAND
from sylvian_platform.services.scheduling import advance

# Quotes inside a text are escaped, so this finds only the key of an `Input`.
_FOLDER = re.compile(r'("folder": ?")(?:[^"\\]|\\.)*?(/studies/\d+/recordings/[0-9a-f]{32}")')


@transaction.atomic
def resume(send_again: list[int]) -> None:
    _relocate_plans()
    WorkerProcess.objects.all().delete()
    DiskUse.objects.all().delete()
    for model in apps.get_models():
        if issubclass(model, Job):
            running = model._default_manager.filter(state=State.RUNNING)
            unspent = Greatest(F("attempts") - 1, 0)
            running.update(state=State.QUEUED, attempts=unspent, progress=0, heartbeat=Now())
    # However old the archive is, senders get their full time to go on.
    Batch.objects.filter(state=State.WAITING).update(heartbeat=Now())
    Upload.objects.filter(pk__in=send_again).update(received=0, block_digests="")
    for analysis in Analysis.objects.filter(state__in=IN_HAND):
        _take_back_steps(analysis)


def _relocate_plans() -> None:
    here = json.dumps(str(data_dir()), ensure_ascii=False)[1:-1]
    # A step carries its own part of the plan. Those of an ended analysis are never run.
    steps = Step.objects.filter(analysis__state__in=IN_HAND).exclude(planned_json="")
    for rows, field in (
        (Analysis.objects.all(), "plan_json"),
        (Export.objects.all(), "plan_json"),
        (steps, "planned_json"),
    ):
        for pk in list(rows.values_list("pk", flat=True)):
            row = rows.filter(pk=pk)
            plan = row.values_list(field, flat=True).get()
            row.update(**{field: _FOLDER.sub(lambda found: found[1] + here + found[2], plan)})


def _take_back_steps(analysis: Analysis) -> None:
    done = analysis.steps.filter(state=State.DONE).values_list("pk", "key")
    lost = [pk for pk, key in done if not (analysis.cache.folder(key) / RECORD).is_file()]
    again = analysis.steps.filter(pk__in=lost) | analysis.steps.filter(state=State.QUEUED)
    again.update(
        state=State.WAITING, cached=False, progress=0, attempts=0, started=None, finished=None
    )
    advance(analysis)
