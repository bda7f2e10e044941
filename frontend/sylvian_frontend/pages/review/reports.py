"""What became of each file of an upload."""

from collections import Counter
from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from sylvian.engine.plan import natural_order
from sylvian_platform import access
from sylvian_platform.models import Batch, Verdict

FILES_SHOWN = 3  # of each verdict; the upload's own page lists them all
FAILURES_SHOWN = 20
FRESH = timedelta(minutes=5)  # for this long, files that were not used are on show
_VERDICTS = {
    Verdict.FAILED: "failed",
    Verdict.IMPORTED: "imported",
    Verdict.DUPLICATE: "already here",
    Verdict.UNUSED: "not used",
    "": "waiting",
}


@require_safe
def batch(request: HttpRequest, batch_id: int) -> HttpResponse:
    found = access.get_batch(request.user, batch_id)
    context = {"study": found.study, "report": report_of(found), "live": found.active}
    return render(request, "pages/batch.html", context)


def report_of(batch: Batch, *, brief: bool = False) -> dict[str, Any]:
    files = list(batch.uploads.defer("block_digests"))
    files.sort(key=lambda file: natural_order(file.path))
    groups = []
    for verdict, words in _VERDICTS.items():
        alike = [file for file in files if file.verdict == verdict]
        limit = FAILURES_SHOWN if verdict == Verdict.FAILED else FILES_SHOWN
        shown = alike[:limit] if brief else alike
        groups.append({"files": shown, "n_more": len(alike) - len(shown), "words": words})
    counts = Counter(file.verdict for file in files if file.verdict)
    return {
        "batch": batch,
        "groups": groups,
        "n_files": len(files),
        "counts": dict(counts),
        "fresh": batch.finished is not None and timezone.now() - batch.finished < FRESH,
    }
