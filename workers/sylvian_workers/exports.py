"""Writing BIDS exports."""

import json

from django.db.models import Exists, QuerySet

from sylvian.bids.report import Report
from sylvian.disk import sync
from sylvian.engine.child import call_in_child
from sylvian_platform.backups.recording import checksums_of, record_checksums
from sylvian_platform.models import Export, State
from sylvian_workers.attempts import Attempt, held


def ready() -> QuerySet[Export]:
    """One at a time, so that imports keep a slot.

    Only the oldest is ever ready, so two workers that look at once reach for the same one.
    """
    queued = Export.objects.filter(state=State.QUEUED).order_by("id")
    running = Export.objects.filter(state=State.RUNNING)
    return queued.filter(~Exists(running), pk__in=queued.values("pk")[:1])


def run(export: Export, attempt: Attempt) -> None:
    draft = attempt.scratch / "export.zip"
    arguments = {"plan": json.loads(export.plan_json), "archive": str(draft)}
    report = Report.model_validate(
        call_in_child("sylvian_workers.export_in_child:write_archive", arguments, attempt.watcher)
    )
    sync(draft)
    checksums = checksums_of(draft)
    with attempt.finishing():
        record_checksums(export, checksums)
        held(export).update(
            report_json=report.model_dump_json(),
            n_failed=len(report.failed),
            size=draft.stat().st_size,
            plan_json="",
        )
        attempt.put_in_place(draft, export.file)
